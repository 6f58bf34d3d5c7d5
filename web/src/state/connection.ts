import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import type { LiveMessage } from '../../../core/wire/live.ts';
import { openLiveSocket } from '../api/live-socket.ts';
import { backfills, cardTags, session, streamName, streams } from './catalog.ts';
import { startCoverage } from './coverage.ts';
import { startRescoring } from './rescoring.ts';
import { announce, reloadAnnounced } from './resource.ts';
import type { Scope } from './tag-feed.ts';
import { liveStatus, rangeChoice, scopeKey, timeframe } from './timeframe.ts';
import { navigate, view } from './view.ts';
import { followWindows, pushWindows, recheckSamples, refreshWindows } from './windows.ts';

const SAMPLE_CHECK_INTERVAL = 10 * SECOND;

export const connection = signal<'connecting' | 'open' | 'lost'>('connecting');

// Without a stream the socket still brings the announcements.
const socketStream = computed(() => streams.data.value && (streamName.value ?? 'live'));
const socketStep = computed(() => timeframe.value?.step ?? '5s');
const socketKey = computed(() => `${socketStream.value} ${socketStep.value}`);
/** The socket that has answered or failed. Windows are asked for only then, so that no change falls before it. */
const settledSocket = signal<string | undefined>(undefined);

export const scope = computed<Scope | undefined>(() => {
  const [frame, stream] = [timeframe.value, streamName.value];
  if (!frame || !stream) return undefined;
  return { key: `${scopeKey.value} ${frame.step}`, stream, frame, follows: typeof rangeChoice.value === 'string' };
});

function receive(name: string, message: LiveMessage): void {
  if (message.type === 'snapshot') {
    reloadAnnounced();
    refreshWindows();
  }
  const key = socketKey.value;
  batch(() => {
    connection.value = 'open';
    settledSocket.value = key;
    liveStatus.value = { ...message.status, name };
    // The status can call for another step, and then these windows are of no use.
    if (message.type !== 'status' && socketKey.value === key) pushWindows(message.windows);
  });
  announce(message.changed);
}

function lose(): void {
  connection.value = 'lost';
  settledSocket.value = socketKey.value;
  // A socket cannot tell why it was refused. This request finds out if the session has ended.
  session.reload();
}

function refreshAfterBackfills(): void {
  let filling: string[] = [];
  backfills.data.subscribe((now = []) => {
    const ended = filling.filter((id) => !now.some(({ tagId }) => tagId === id));
    refreshWindows(ended);
    if (ended.length > 0) announce(['backfills']);
    filling = now.map(({ tagId }) => tagId);
  });
}

export function startConnection(): void {
  effect(() => {
    const name = socketStream.value;
    if (!name) return;
    const close = openLiveSocket(name, socketStep.value, {
      onMessage: (message) => receive(name, message),
      onLost: lose,
    });
    return () => {
      close();
      settledSocket.value = undefined;
    };
  });
  effect(() => {
    const ready = view.value.page === 'live' && settledSocket.value === socketKey.value;
    followWindows(cardTags.value, ready ? scope.value : undefined);
  });
  effect(() => {
    const stream = streamName.value;
    if (stream && !view.value.stream) untracked(() => navigate({ stream }, 'replace'));
  });
  refreshAfterBackfills();
  startCoverage();
  startRescoring();
  setInterval(recheckSamples, SAMPLE_CHECK_INTERVAL);
}
