import { DEMO_STREAM, isStreamName, LIVE_STREAM } from '../../core/streams/stream.ts';

/** `exports/My tweets (2).csv.gz` gives `My-tweets-2`. */
export function streamNameFor(fileName: string): string {
  const stem = fileName.replace(/^.*[/\\]/s, '').replace(/(\.[a-z]\w{0,5})?(\.gz|\.zip)?$/i, '');
  const words = stem.normalize('NFC').match(/[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/gu) ?? [];
  const name = [...words.join('-')].slice(0, 64).join('').replace(/-$/, '');
  if (name === LIVE_STREAM || name === DEMO_STREAM) return `${name}-replay`;
  return isStreamName(name) ? name : 'replay';
}
