import { sourceRoutes } from '../../api/routes/sources.ts';
import { childController } from '../../core/async/signals.ts';
import { announceSources, type SourceSettings } from '../../producer/sources/source-settings.ts';
import { superviseSource } from '../../producer/sources/supervisor.ts';
import { Token } from '../../producer/sources/token.ts';
import type { LiveSourceSettings } from '../settings.ts';
import type { Feature } from './feature.ts';

function toSourceSettings(given: LiveSourceSettings): SourceSettings {
  const { blueskyProfileUrl: profiles, mastodonUrl } = given;
  return {
    ...given,
    blueskyUrl: new URL(given.blueskyUrl),
    blueskyProfileUrl: profiles === 'none' ? profiles : profiles ? new URL(profiles) : undefined,
    xUrl: new URL(given.xUrl),
    xToken: Token.find('TAGPULSE_X_TOKEN', given.xTokenFile),
    mastodonUrl: mastodonUrl ? new URL(mastodonUrl) : undefined,
    mastodonToken: Token.find('TAGPULSE_MASTODON_TOKEN', given.mastodonTokenFile),
  };
}

export const sourcesFeature: Feature = async ({ config, log, store, settings, logger, signal }) => {
  const routes = sourceRoutes(store);
  if (!config.sources) return { routes };
  const { timeoutMs, languages } = config.sources;
  const environment = { log, store, settings, logger, timeoutMs, languages };
  const sources = await announceSources(toSourceSettings(config.sources), store);
  // One listener on the service's signal, because Node warns of a leak above ten.
  const stopping = childController(signal).signal;
  const running = sources.map((source) => superviseSource(source, environment, stopping));
  return {
    routes,
    async stop() {
      await Promise.all(running);
    },
  };
};
