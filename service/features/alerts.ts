import { Option } from 'commander';
import { runAsLeader } from '../../core/async/leader.ts';
import { parseAddress } from '../../core/settings/address.ts';
import type { ReplayStanding } from '../../stream-processor/alerts/alert-monitor.ts';
import type { Feature, ServiceContext } from './feature.ts';

/** Split at spaces only, since an address may hold a comma. */
function collectAddresses(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...(value.match(/\S+/g) ?? [])];
}

async function startDetecting(context: ServiceContext): Promise<() => Promise<void>> {
  const { options, log, store, settings, logger, signal } = context;
  const { runAlerts } = await import('../../stream-processor/alerts/run-alerts.ts');
  const { Webhook } = await import('../../stream-processor/alerts/webhooks.ts');
  const { ReplayStore } = await import('../../producer/replay/replay-store.ts');
  const { isActive } = await import('../../core/wire/replays.ts');
  const addresses = [...new Set<string>(options.alertWebhook)];
  const webhooks = addresses.map((address) => new Webhook(parseAddress(address, '--alert-webhook')));
  const publicUrl = parseAddress(options.publicUrl ?? `http://localhost:${options.port}`, '--public-url').href;
  const replays = new ReplayStore(store);
  const replayInto = async (stream: string): Promise<ReplayStanding | undefined> => {
    const replay = (await replays.all()).find((each) => each.stream === stream);
    return replay && { ...replay, active: isActive(replay.state), ordered: replay.pace.speed !== 'max' };
  };
  const running = runAsLeader({ store, name: 'alerts', logger, signal }, (term) =>
    runAlerts({ log, store, settings, logger, webhooks, publicUrl, replayInto }, term),
  );
  return () => running;
}

export const alertsFeature: Feature = {
  options: [
    new Option('--alert-webhook <url>', 'send alerts here, as JSON that Slack accepts (repeatable)').argParser(
      collectAddresses,
    ),
    new Option('--public-url <url>', "the dashboard's address in alerts' links (default: this port on localhost)"),
  ],

  async start(context) {
    const { alertRoutes } = await import('../../api/routes/alerts.ts');
    const stop = context.roles.has('processor') ? await startDetecting(context) : undefined;
    return { routes: alertRoutes(context.store, context.settings), stop };
  },
};
