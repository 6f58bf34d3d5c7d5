import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { buildApp } from '../api/app.ts';
import type { App } from '../api/app-type.ts';
import type { Health } from '../api/routes/health.ts';
import { withTimeout } from '../core/async/signals.ts';
import { messageOf, TagpulseError } from '../core/base/errors.ts';
import type { Logger } from '../core/ports/logger.ts';
import { SettingsStore } from '../core/settings/settings.ts';
import { openArchive } from '../storage/archive/open-archive.ts';
import { type Adapters, openAdapters } from './adapters.ts';
import { bucketCheck } from './bucket-check.ts';
import type { Defer } from './clean-ups.ts';
import { alertsFeature } from './features/alerts.ts';
import { demoFeature } from './features/demo.ts';
import type { Feature, RunningFeature } from './features/feature.ts';
import { historyFeature } from './features/history.ts';
import { replaysFeature } from './features/replays.ts';
import { scoringFeature } from './features/scoring.ts';
import { sourcesFeature } from './features/sources.ts';
import { summariesFeature } from './features/summaries.ts';
import { trainingFeature } from './features/training.ts';
import { createMetrics, meteredLog } from './metrics.ts';
import { openFiles } from './open-files.ts';
import { prepareServedModel } from './served-model.ts';
import type { ServiceSettings } from './settings.ts';
import { addStorageMetrics } from './storage-metrics.ts';

const LATER_FEATURES = [
  scoringFeature,
  trainingFeature,
  alertsFeature,
  summariesFeature,
  sourcesFeature,
  replaysFeature,
  demoFeature,
];
const CHECK_TIMEOUT_MS = 3000;
const REQUEST_DRAIN_MS = 5000;

interface ServiceOptions {
  config: ServiceSettings;
  version: string;
  logger: Logger;
  processor: Feature;
  /** Clean-ups must run in the reverse order of their registration. */
  defer: Defer;
}

/** Wires this process's roles together and returns the address that it listens on. */
export async function startService({ config, version, logger, processor, defer }: ServiceOptions): Promise<string> {
  const { access, dataDir } = config;
  await assertCanListen(config.host, config.port);
  const roles = new Set(config.roles);
  makeDataDir(dataDir);
  const adapters = await openAdapters(config, logger, defer);
  const files = await openFiles(config, logger);
  defer(() => files.close());
  const { store } = adapters;
  const { meters, registry } = createMetrics(adapters.log, store);
  addStorageMetrics(registry, config, store);
  const log = meteredLog(adapters.log, meters);
  const settings = new SettingsStore(store);
  // Settings of a newer format stop the start here, before anything is written.
  await settings.read();

  const stopping = new AbortController();
  setMaxListeners(100, stopping.signal);
  defer(() => stopping.abort());
  const context = { log, store, files, settings, logger, meters };
  const model = await prepareServedModel(config, store, logger, stopping.signal);
  const { sqlLimits } = config.history;
  const archive = await openArchive({ dataDir, files, store, logger, sqlLimits, isAlone: !config.cluster });
  defer(() => archive.close());
  const features: RunningFeature[] = [];
  // They stop in reverse order, so each stops before the parts that it feeds.
  for (const feature of [historyFeature, processor, ...LATER_FEATURES]) {
    const running = await feature({
      ...context,
      config: { ...config, model },
      roles,
      archive,
      signal: stopping.signal,
    });
    features.push(running);
    defer(() => {
      stopping.abort();
      return running.stop?.();
    });
  }

  const health: Health = {
    checks: () => checkParts(adapters, features.find(({ problem }) => problem)?.problem),
    bucket: config.s3 && bucketCheck(files),
    metrics: async () => ({ contentType: registry.contentType, text: await registry.metrics() }),
  };
  const routes = features.flatMap((running) => running.routes ?? []);
  const app = await buildApp({ context, access, health, version, routes: roles.has('api') ? routes : undefined });
  defer(() => drain(app));
  await app.listen({ host: config.host, port: config.port });
  const host = config.host.includes(':') ? `[${config.host}]` : config.host;
  return `http://${host}:${(app.server.address() as AddressInfo).port}`;
}

function makeDataDir(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new TagpulseError('conflict', `Cannot use ${path} as the data folder: ${messageOf(error)}`, { cause: error });
  }
}

/** Finds a taken port before any source is connected or any post is counted. */
function assertCanListen(host: string, port: number): Promise<void> {
  return new Promise((done, fail) => {
    const probe = createServer();
    probe.once('error', (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'EADDRINUSE' ? 'the port is in use. Choose another with --port.' : error.message;
      fail(new TagpulseError('conflict', `Cannot listen on ${host}:${port}: ${reason}`, { cause: error }));
    });
    probe.on('connection', (socket) => socket.destroy());
    probe.listen(port, host, () => probe.close(() => done()));
  });
}

async function checkParts(
  { log, store, names }: Adapters,
  processorProblem: RunningFeature['problem'],
): Promise<Record<string, string>> {
  const check = (name: string, ping: Promise<void>): Promise<string> =>
    withTimeout(ping, CHECK_TIMEOUT_MS).then(
      () => 'ok',
      (error) => (error instanceof TagpulseError ? error.message : `${name}: ${messageOf(error)}`),
    );
  const [logResult, storeResult] = await Promise.all([check(names.log, log.ping()), check(names.store, store.ping())]);
  const problem = processorProblem && (await withTimeout(processorProblem(), CHECK_TIMEOUT_MS).catch(messageOf));
  const counting = processorProblem && { processor: problem ? `Counting is paused: ${problem}` : 'ok' };
  return { [names.log]: logResult, [names.store]: storeResult, ...counting };
}

/** Lets requests finish, but not for ever. */
async function drain(app: App): Promise<void> {
  const sockets = [...app.websocketServer.clients];
  const closed = app.close();
  const sweeper = setInterval(() => app.server.closeIdleConnections(), 50);
  await withTimeout(closed, REQUEST_DRAIN_MS).catch(() => {
    for (const socket of sockets) socket.terminate();
    app.server.closeAllConnections();
  });
  clearInterval(sweeper);
}
