import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { TagpulseError } from '../../core/base/errors.ts';

const HOST_HEADER = /^(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?$/;

/** The name or address in `host[:port]`, or undefined if it has another form. */
export function hostName(host: string): string | undefined {
  const match = HOST_HEADER.exec(host);
  return match?.[1] ?? match?.[2];
}

function refusal(what: string, value: string): TagpulseError {
  const advice = 'If that is a name of this service, add it with --allowed-host.';
  return new TagpulseError('forbidden', `Refused a request ${what} "${value.slice(0, 100)}". ${advice}`);
}

/** Keeps other websites that are open in a user's browser from reading or changing anything. */
export class SameSiteCheck {
  readonly #hosts: ReadonlySet<string>;
  readonly #names: ReadonlySet<string | undefined>;

  constructor(allowedHosts: readonly string[]) {
    this.#hosts = new Set(allowedHosts);
    this.#names = new Set(['localhost', ...allowedHosts.map(hostName)]);
  }

  /** A link from elsewhere may open the dashboard, but nothing else. */
  check(headers: IncomingHttpHeaders, opensPage: boolean): void {
    const host = headers.host?.toLowerCase();
    if (host !== undefined && !this.#isOwnHost(host)) throw refusal('for the host', host);

    const { origin } = headers;
    if (origin !== undefined && !this.#isOwnOrigin(origin, host)) throw refusal('from', origin);

    // Browsers send no Origin for images, scripts and links.
    const site = headers['sec-fetch-site'];
    const isLink = opensPage && headers['sec-fetch-dest'] === 'document';
    if ((site === 'cross-site' || site === 'same-site') && !isLink) {
      throw new TagpulseError('forbidden', 'Refused a request made by another website');
    }
  }

  /** A website can point its own name at this machine, but it cannot pose as an address or as localhost. */
  #isOwnHost(host: string): boolean {
    const name = hostName(host);
    return name !== undefined && (this.#names.has(name) || isIP(name) !== 0 || name.endsWith('.localhost'));
  }

  #isOwnOrigin(origin: string, host: string | undefined): boolean {
    const url = URL.parse(origin);
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') return false;
    return url.host === host || this.#hosts.has(url.host);
  }
}
