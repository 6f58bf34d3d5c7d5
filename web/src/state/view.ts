import { computed, signal } from '@preact/signals';
import { parseIsoTime, toIso } from '../../../core/base/time.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../../core/posts/post.ts';
import { PRESETS, type Preset } from '../../../core/windows/range-presets.ts';
import { STEPS, type Step } from '../../../core/windows/steps.ts';
import { withParams } from '../api/client.ts';
import type { RangeChoice } from '../timeline/range.ts';

export const PAGES = ['live', 'explore', 'models', 'alerts'] as const;
export type Page = (typeof PAGES)[number];

export const MOST_SMOOTHING = 10;

/** All that a link to the page holds. */
export interface View {
  page: Page;
  stream?: string;
  range?: RangeChoice;
  step?: Step;
  /** The ids of the chosen tags. With none, every tag that is not hidden is charted. */
  tags: string[];
  /** Charts all posts beside the tags. Without tags that have posts, they are charted anyway. */
  allPosts: boolean;
  smoothing?: number;
  mean: boolean;
  kiosk: boolean;
}

const clampTime = (time: number): number => Math.min(Math.max(time, EARLIEST_TIME), LATEST_TIME);

function parseTime(text: string | null): number {
  return clampTime(/^-?\d+$/.test(text ?? '') ? Number(text) : (parseIsoTime(text ?? '') ?? Number.NaN));
}

function parseView(search: string): View {
  const query = new URLSearchParams(search);
  const [from, to] = [parseTime(query.get('from')), parseTime(query.get('to'))];
  const smoothing = Math.round(Number(query.get('smooth')));
  const preset = Object.keys(PRESETS).find((name) => name === query.get('range')) as Preset | undefined;
  return {
    page: PAGES.find((page) => page === query.get('view')) ?? 'live',
    stream: query.get('stream') || undefined,
    range: from < to ? { from, to } : preset,
    step: STEPS.find((step) => step === query.get('step')),
    tags: query.get('tags')?.split(',').filter(Boolean) ?? [],
    allPosts: query.has('all'),
    smoothing: smoothing >= 1 ? Math.min(smoothing, MOST_SMOOTHING) : undefined,
    mean: query.has('mean'),
    kiosk: query.has('kiosk'),
  };
}

const search = signal(location.search);
addEventListener('popstate', () => {
  search.value = location.search;
});

export const view = computed(() => parseView(search.value));

export function linkTo(change: Partial<View>): string {
  const { page, stream, range, step, tags, allPosts, smoothing, mean, kiosk } = { ...view.value, ...change };
  const link = withParams('/', {
    view: page === 'live' ? undefined : page,
    stream,
    ...(typeof range === 'object' ? { from: toIso(clampTime(range.from)), to: toIso(clampTime(range.to)) } : { range }),
    step,
    tags: tags.join(',') || undefined,
    all: allPosts ? 1 : undefined,
    smooth: smoothing,
    mean: mean ? 1 : undefined,
    kiosk: kiosk ? 1 : undefined,
  });
  return link.replaceAll('%3A', ':').replaceAll('%2C', ',');
}

export function openLink(link: string, entry: 'push' | 'replace' = 'push'): void {
  if (link === location.pathname + location.search) return;
  history[`${entry}State`](null, '', link);
  search.value = location.search;
}

export function navigate(change: Partial<View>, entry?: 'push' | 'replace'): void {
  openLink(linkTo(change), entry);
}

/** A step that was chosen for one range rarely suits another. */
export function showRange(range: RangeChoice | undefined): void {
  navigate({ range, step: undefined });
}

export function showStream(stream: string | undefined): void {
  navigate({ stream, range: undefined, step: undefined });
}
