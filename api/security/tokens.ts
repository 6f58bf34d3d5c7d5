import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { DAY } from '../../core/base/time.ts';
import type { Grant } from '../../core/wire/session.ts';
import type { AccessOptions } from './access.ts';

/** A wall screen stays signed in for as long as browsers keep a cookie. */
const SESSION_MS: Record<Grant, number> = { full: 30 * DAY, read: 400 * DAY };

function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

function sign(token: string, expires: number): string {
  return `1.${expires}.${createHmac('sha256', token).update(`session 1.${expires}`).digest('base64url')}`;
}

/** Sessions are signed with their token, so every API process accepts them and a new token ends them. */
export class Tokens {
  readonly #tokens = new Map<Grant, string>();

  constructor({ token, readToken }: AccessOptions) {
    if (token !== undefined) this.#tokens.set('full', token);
    if (readToken !== undefined) this.#tokens.set('read', readToken);
  }

  get required(): boolean {
    return this.#tokens.size > 0;
  }

  grantOfToken(offered: string): Grant | undefined {
    return this.#find((token) => isSame(offered, token));
  }

  grantOfSession(session: string): Grant | undefined {
    const expires = Number(session.split('.')[1]);
    return expires > Date.now() ? this.#find((token) => isSame(session, sign(token, expires))) : undefined;
  }

  /** Undefined for a wrong token. */
  openSession(offered: string): { session: string; lifeMs: number } | undefined {
    const grant = this.grantOfToken(offered);
    return grant && { session: sign(offered, Date.now() + SESSION_MS[grant]), lifeMs: SESSION_MS[grant] };
  }

  #find(matches: (token: string) => boolean): Grant | undefined {
    for (const [grant, token] of this.#tokens) if (matches(token)) return grant;
    return undefined;
  }
}
