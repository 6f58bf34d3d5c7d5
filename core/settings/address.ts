import { TagpulseError } from '../base/errors.ts';

/** Reads an address that an option gave. The error never repeats it, since an address may hold a secret. */
export function parseAddress(text: string, option: string, schemes: readonly string[] = ['https', 'http']): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !schemes.includes(url.protocol.slice(0, -1))) {
    throw new TagpulseError('invalid_setting', `${option} must start with ${schemes.join(':// or ')}://`);
  }
  if (url.username || url.password) {
    throw new TagpulseError('invalid_setting', `${option} must not hold a user name or password`);
  }
  url.hash = '';
  return url;
}
