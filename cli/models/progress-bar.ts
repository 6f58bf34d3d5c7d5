import type { Progress } from '../../sentiment/learn/progress.ts';

const WIDTH = 30;
const REDRAW_MS = 100;
/** A log gets a line now and then, since it cannot be redrawn. */
const LOG_LINE_MS = 5000;
const CLEAR_LINE = '\x1b[K';

/** For loading a model: says nothing unless there is a download, and tells of that at once. */
export function withDownloadBar<T>(load: (options: { progress: Progress }) => Promise<T>): Promise<T> {
  return withProgressBar((progress) => load({ progress }), Number.NEGATIVE_INFINITY);
}

/** Draws on standard error while `work` runs. */
export async function withProgressBar<T>(
  work: (progress: Progress) => Promise<T>,
  since = performance.now(),
): Promise<T> {
  const { isTTY } = process.stderr;
  let drawnAt = since;
  const draw: Progress = (stage, done) => {
    drawnAt = performance.now();
    const bar = '#'.repeat(Math.round(done * WIDTH)).padEnd(WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(done * 100)).padStart(3)}% ${stage}`;
    // The cursor goes back, so that a warning takes the bar's place.
    process.stderr.write(isTTY ? `${CLEAR_LINE}${line}\r` : `${line}\n`);
  };
  try {
    const result = await work((stage, done) => {
      if (performance.now() - drawnAt >= (isTTY ? REDRAW_MS : LOG_LINE_MS)) draw(stage, done);
    });
    if (Number.isFinite(drawnAt)) draw('Done', 1);
    return result;
  } finally {
    if (isTTY) process.stderr.write(CLEAR_LINE);
  }
}
