import { defineConfig } from 'vite';

export default defineConfig({
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    // The content security policy allows no inline fonts, so small assets stay files.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.md' },
  },
});
