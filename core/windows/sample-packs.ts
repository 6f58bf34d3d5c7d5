import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { keyOf } from '../archive/keys.ts';
import { newerFormatError } from '../base/errors.ts';
import type { Files } from '../ports/files.ts';
import { decodeWholeSample, encodeWholeSample, type WholeSampleRow } from './chunk-codec.ts';
import { type Step, windowStart } from './steps.ts';
import type { Sample, Window } from './window.ts';

// A pack holds the samples of one quiet sheet of windows, so that the store keeps only their numbers.
// It is gzip of the JSON array [format, ...samples].
const FORMAT = 1;

export type PackFiles = Pick<Files, 'read' | 'write'>;

export async function writePack(files: PackFiles, stream: string, name: string, samples: Sample[]): Promise<void> {
  const json = JSON.stringify([FORMAT, ...samples.map(encodeWholeSample)]);
  await files.write(keyOf('packs', stream, name), await promisify(gzip)(json));
}

/** Undefined if the file is missing or damaged. */
export async function readPack(files: PackFiles, stream: string, name: string): Promise<Sample[] | undefined> {
  const key = keyOf('packs', stream, name);
  const packed = await files.read(key);
  const json = packed && (await promisify(gunzip)(packed).catch(() => undefined));
  if (!json) return undefined;
  const [format, ...rows] = JSON.parse(json.toString()) as [number, ...WholeSampleRow[]];
  if (format > FORMAT) throw newerFormatError(`The file ${key}`, format, FORMAT);
  return rows.map((row) => decodeWholeSample(row));
}

/** Gives each sample to its window, if that is among these. */
export function offerSamples(windows: readonly Window[], step: Step, samples: readonly Sample[]): void {
  const byStart = new Map(windows.map((window) => [window.start, window]));
  for (const sample of samples) byStart.get(windowStart(sample.time, step))?.offer(sample);
}
