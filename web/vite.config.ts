import { defineConfig } from 'vite';

export default defineConfig({
  // The content security policy allows nothing inline, so small assets stay files.
  build: { outDir: '../dist/web', emptyOutDir: true, assetsInlineLimit: 0, modulePreload: { polyfill: false } },
});
