import { Option } from 'commander';
import { HOUR, parseDuration } from '../../core/base/time.ts';
import { parseAddress } from '../../core/settings/address.ts';
import type { SourceName } from '../../core/wire/sources.ts';
import type { LiveSourceSettings } from '../../service/settings.ts';
import { invalidSetting, isWholeNumber } from '../option-values.ts';

export interface SourceFlags {
  namespace: string;
  source?: string[];
  sourceLang?: string[];
  sourceTimeout: string;
  blueskyUrl: string;
  blueskyProfileUrl?: string;
  xUrl: string;
  xTokenFile?: string;
  xDailyBudget: string;
  mastodonUrl?: string;
  mastodonTokenFile?: string;
}

function collectList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...(value.toLowerCase().match(/[^\s,]+/g) ?? [])];
}

export const sourceOptions: Option[] = [
  new Option('--source <name>', 'turn on a live source: bluesky, x or mastodon (repeatable)').argParser(collectList),
  new Option('--source-lang <codes>', 'keep only live posts in these languages, such as en,es').argParser(collectList),
  new Option('--source-timeout <duration>', 'reconnect to a source that is silent this long').default('30s'),
  new Option('--bluesky-url <url>', 'the Jetstream server').default('wss://jetstream.us-east.bsky.network/subscribe'),
  new Option('--bluesky-profile-url <url>', "where to look up handles, or none (default: Bluesky's public API)"),
  new Option('--x-url <url>', "X's API").default('https://api.x.com'),
  new Option('--x-token-file <file>', 'holds the bearer token; or set TAGPULSE_X_TOKEN'),
  new Option('--x-daily-budget <posts>', 'the most posts to read from X in a UTC day, or none').default('1000'),
  new Option('--mastodon-url <url>', 'the Mastodon server'),
  new Option('--mastodon-token-file <file>', 'holds the user token; or set TAGPULSE_MASTODON_TOKEN'),
];

function check(holds: boolean, message: string): void {
  if (!holds) throw invalidSetting(message);
}

export async function toSourceSettings(flags: SourceFlags): Promise<LiveSourceSettings> {
  // It brings zod, which the other commands would wait for.
  const { SOURCE_NAMES } = await import('../../core/wire/sources.ts');
  const timeoutMs = parseDuration(flags.sourceTimeout);
  check(timeoutMs >= 100 && timeoutMs <= HOUR, '--source-timeout must be between 100ms and 1h');
  const requested = (flags.source ?? []) as SourceName[];
  for (const name of requested) {
    check(SOURCE_NAMES.includes(name), `--source must be one of ${SOURCE_NAMES.join(', ')}, not "${name}"`);
  }
  const languages = flags.sourceLang ?? [];
  for (const code of languages) check(/^[a-z]{2,3}$/.test(code), `--source-lang takes codes such as en, not "${code}"`);
  const { xDailyBudget, blueskyProfileUrl: profiles, mastodonUrl } = flags;
  check(
    xDailyBudget === 'none' || isWholeNumber(xDailyBudget),
    '--x-daily-budget must be a whole number of posts, or none',
  );
  return {
    requested,
    languages,
    timeoutMs,
    namespace: flags.namespace,
    blueskyUrl: parseAddress(flags.blueskyUrl, '--bluesky-url', ['wss', 'ws', 'https', 'http']).href,
    blueskyProfileUrl:
      !profiles || profiles === 'none' ? profiles : parseAddress(profiles, '--bluesky-profile-url').href,
    xUrl: parseAddress(flags.xUrl, '--x-url').href,
    xTokenFile: flags.xTokenFile,
    xDailyBudget: xDailyBudget === 'none' ? Infinity : Number(xDailyBudget),
    mastodonUrl: mastodonUrl && parseAddress(mastodonUrl, '--mastodon-url').href,
    mastodonTokenFile: flags.mastodonTokenFile,
  };
}
