import { Option, type OptionValues } from 'commander';
import { invalidSetting } from '../../cli/option-values.ts';
import { childController } from '../../core/async/signals.ts';
import { HOUR, parseDuration } from '../../core/base/time.ts';
import { parseAddress } from '../../core/settings/address.ts';
import type { SourceName } from '../../core/wire/sources.ts';
import type { SourceSettings } from '../../producer/sources/source-settings.ts';
import type { Feature, ServiceContext } from './feature.ts';

function collectList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...(value.toLowerCase().match(/[^\s,]+/g) ?? [])];
}

function check(holds: boolean, message: string): void {
  if (!holds) throw invalidSetting(message);
}

async function readSettings(options: OptionValues): Promise<SourceSettings> {
  const { SOURCE_NAMES } = await import('../../core/wire/sources.ts');
  const { Token } = await import('../../producer/sources/token.ts');
  const requested: SourceName[] = options.source ?? [];
  for (const name of requested) {
    check(SOURCE_NAMES.includes(name), `--source must be one of ${SOURCE_NAMES.join(', ')}, not "${name}"`);
  }
  const languages: string[] = options.sourceLang ?? [];
  for (const code of languages) check(/^[a-z]{2,3}$/.test(code), `--source-lang takes codes such as en, not "${code}"`);
  const { xDailyBudget, blueskyProfileUrl: profiles, mastodonUrl } = options;
  check(/^(?:\d{1,12}|none)$/.test(xDailyBudget), '--x-daily-budget must be a whole number of posts, or none');
  return {
    requested,
    languages,
    namespace: options.namespace,
    blueskyUrl: parseAddress(options.blueskyUrl, '--bluesky-url', ['wss', 'ws', 'https', 'http']),
    blueskyProfileUrl: !profiles || profiles === 'none' ? profiles : parseAddress(profiles, '--bluesky-profile-url'),
    xUrl: parseAddress(options.xUrl, '--x-url'),
    xToken: Token.find('TAGPULSE_X_TOKEN', options.xTokenFile),
    xDailyBudget: xDailyBudget === 'none' ? Infinity : Number(xDailyBudget),
    mastodonUrl: mastodonUrl ? parseAddress(mastodonUrl, '--mastodon-url') : undefined,
    mastodonToken: Token.find('TAGPULSE_MASTODON_TOKEN', options.mastodonTokenFile),
  };
}

async function startProducing(context: ServiceContext): Promise<() => Promise<void>> {
  const { options, log, store, settings, logger, signal } = context;
  const { announceSources } = await import('../../producer/sources/source-settings.ts');
  const { superviseSource } = await import('../../producer/sources/supervisor.ts');
  const timeoutMs = parseDuration(options.sourceTimeout);
  check(timeoutMs >= 100 && timeoutMs <= HOUR, '--source-timeout must be between 100ms and 1h');
  const sourceSettings = await readSettings(options);
  const environment = { log, store, settings, logger, timeoutMs, languages: sourceSettings.languages };
  const sources = await announceSources(sourceSettings, store);
  // One listener on the service's signal, because Node warns of a leak above ten.
  const stopping = childController(signal).signal;
  const running = sources.map((source) => superviseSource(source, environment, stopping));
  return async () => {
    await Promise.all(running);
  };
}

export const sourcesFeature: Feature = {
  options: [
    new Option('--source <name>', 'turn on a live source: bluesky, x or mastodon (repeatable)').argParser(collectList),
    new Option('--source-lang <codes>', 'keep only live posts in these languages, such as en,es').argParser(
      collectList,
    ),
    new Option('--source-timeout <duration>', 'reconnect to a source that is silent this long').default('30s'),
    new Option('--bluesky-url <url>', 'the Jetstream server').default('wss://jetstream.us-east.bsky.network/subscribe'),
    new Option('--bluesky-profile-url <url>', "where to look up handles, or none (default: Bluesky's public API)"),
    new Option('--x-url <url>', "X's API").default('https://api.x.com'),
    new Option('--x-token-file <file>', 'holds the bearer token; or set TAGPULSE_X_TOKEN'),
    new Option('--x-daily-budget <posts>', 'the most posts to read from X in a UTC day, or none').default('1000'),
    new Option('--mastodon-url <url>', 'the Mastodon server'),
    new Option('--mastodon-token-file <file>', 'holds the user token; or set TAGPULSE_MASTODON_TOKEN'),
  ],

  async start(context) {
    const { sourceRoutes } = await import('../../api/routes/sources.ts');
    const stop = context.roles.has('producer') ? await startProducing(context) : undefined;
    return { routes: sourceRoutes(context.store), stop };
  },
};
