import { InvalidArgumentError, Option } from 'commander';
import type { Feature } from './feature.ts';

const MB = 1024 * 1024;

function megabytes(text: string): number {
  if (/^[1-9]\d{0,7}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number of megabytes, 1 or more.');
}

export const replaysFeature: Feature = {
  options: [
    new Option('--upload-limit <megabytes>', 'the largest file to take for a replay')
      .default(4096)
      .argParser(megabytes),
  ],
  async start({ options, roles, dataDir, log, store, settings, logger, signal }) {
    const { ReplayStore } = await import('../../producer/replay/replay-store.ts');
    const { superviseReplays } = await import('../../producer/replay/supervisor.ts');
    const { Uploads } = await import('../../producer/replay/uploads.ts');
    const { replayRoutes } = await import('../../api/routes/replays.ts');
    const { uploadRoutes } = await import('../../api/routes/uploads.ts');
    const replays = new ReplayStore(store);
    const uploads = new Uploads(store, dataDir, options.uploadLimit * MB);
    const running = roles.has('producer')
      ? superviseReplays({ log, store, settings, replays, uploads }, logger, signal)
      : undefined;
    return {
      async routes(app) {
        await replayRoutes(uploads, replays)(app);
        await uploadRoutes(uploads, replays)(app);
      },
      stop: async () => running,
    };
  },
};
