let names: Intl.DisplayNames | undefined;

/** In English, or the code itself if it is not known. */
export function languageName(code: string): string {
  names ??= new Intl.DisplayNames(['en'], { type: 'language' });
  try {
    return names.of(code) ?? code;
  } catch {
    // Files hold all sorts of things in this field.
    return code.replace(/\p{Cc}/gu, ' ');
  }
}
