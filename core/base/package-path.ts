const here = import.meta.url;
const root = new URL(here.endsWith('.ts') ? '../../' : '../../../', here);

/** A file that ships in the package, found the same way from source (tests) and from `dist/`. */
export function packageUrl(relativePath: string): URL {
  return new URL(relativePath, root);
}
