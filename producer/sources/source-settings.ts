import { TagpulseError } from '../../core/base/errors.ts';
import { type SourceRecord, SourceRecords } from '../../core/documents/source-records.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import type { SourceName } from '../../core/wire/sources.ts';
import { BlueskyConnector } from './bluesky/bluesky-connector.ts';
import type { Connector } from './connector.ts';
import { MastodonConnector } from './mastodon/mastodon-connector.ts';
import type { SupervisedSource } from './supervisor.ts';
import type { Token } from './token.ts';
import { DailyUsage } from './x/budget.ts';
import { XConnector } from './x/x-connector.ts';

const PUBLIC_PROFILES = 'https://public.api.bsky.app';

export interface SourceSettings {
  requested: SourceName[];
  namespace: string;
  languages: string[];
  blueskyUrl: URL;
  blueskyProfileUrl: URL | 'none' | undefined;
  xUrl: URL;
  xToken: Token | undefined;
  xDailyBudget: number;
  mastodonUrl: URL | undefined;
  mastodonToken: Token | undefined;
}

/** The authors of a Jetstream on this machine are probably made up, so the public service is not asked for them. */
export function profileAddress(jetstream: URL, chosen: URL | 'none' | undefined): URL | undefined {
  if (chosen) return chosen === 'none' ? undefined : chosen;
  const isLoopback = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1?\])$/.test(jetstream.hostname);
  return isLoopback ? undefined : new URL(PUBLIC_PROFILES);
}

/** Each source's connector, or what it still needs. */
function connectors(settings: SourceSettings, store: DocumentStore): Array<[SourceName, Connector | string]> {
  const { blueskyUrl, xToken, mastodonUrl, mastodonToken, languages } = settings;
  const x = xToken
    ? new XConnector({
        url: settings.xUrl,
        token: xToken,
        rulePrefix: `tagpulse:${settings.namespace}:`,
        languages,
        usage: new DailyUsage(store),
        dailyBudget: settings.xDailyBudget,
      })
    : 'X needs a bearer token: set TAGPULSE_X_TOKEN or --x-token-file';
  const mastodon =
    mastodonUrl && mastodonToken
      ? new MastodonConnector(mastodonUrl, mastodonToken)
      : 'Mastodon needs a server and a token: set --mastodon-url, and TAGPULSE_MASTODON_TOKEN or --mastodon-token-file';
  return [
    ['bluesky', new BlueskyConnector(blueskyUrl, profileAddress(blueskyUrl, settings.blueskyProfileUrl))],
    ['x', x],
    ['mastodon', mastodon],
  ];
}

/** Stores what this producer can run and was told to run, since the API may be another process. */
export async function announceSources(settings: SourceSettings, store: DocumentStore): Promise<SupervisedSource[]> {
  const sources = connectors(settings, store).map(([name, connector]) => {
    const requested = settings.requested.includes(name);
    if (requested && typeof connector === 'string') throw new TagpulseError('invalid_setting', connector);
    return { name, connector, requested };
  });
  const records = new SourceRecords(store);
  for (const { name, connector, requested } of sources) {
    const change: Partial<SourceRecord> = { requested, missing: typeof connector === 'string' ? connector : undefined };
    if (name === 'x' && settings.xToken) {
      change.dailyBudget = Number.isFinite(settings.xDailyBudget) ? settings.xDailyBudget : undefined;
    }
    await records.change(name, (record) =>
      requested && record.switch === 'off' ? { ...change, switch: undefined } : change,
    );
  }
  return sources.flatMap(({ connector, requested }) => (typeof connector === 'string' ? [] : { connector, requested }));
}
