import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { MB } from '../../core/base/limits.ts';
import { sumOf } from '../../core/base/lists.ts';
import type { Installation } from '../chaos/installation.ts';

export interface Measure {
  name: string;
  /** Growth up to this much is noise, however small the measure. */
  slack: number;
  read(): number | Promise<number>;
}

/** A scratch folder may go while it is being listed. */
function namesUnder(folder: string, attempts = 10): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || attempts === 1) throw error;
    return namesUnder(folder, attempts - 1);
  }
}

/** The size of each file, once however many links it has. */
function fileSizes(folder: string, isWanted: (name: string) => boolean): number[] {
  const names = namesUnder(folder).filter(isWanted);
  const files = names.flatMap((name) => statSync(join(folder, name), { throwIfNoEntry: false }) ?? []);
  return [...new Map(files.filter((file) => file.isFile()).map(({ ino, size }) => [ino, size])).values()];
}

function processMeasures({ members }: Installation): Measure[] {
  return [...members].flatMap(({ process: { name, pid } }) => {
    const status = (): string => readFileSync(`/proc/${pid}/status`, 'utf8');
    return [
      { name: `${name}: memory (MB)`, slack: 0, read: () => Number(/VmRSS:\s+(\d+)/.exec(status())?.[1]) / 1024 },
      { name: `${name}: open files`, slack: 4, read: () => readdirSync(`/proc/${pid}/fd`).length },
    ];
  });
}

function redisMeasures(url: string): Measure[] {
  async function ask(question: (redis: Redis) => Promise<number>): Promise<number> {
    const redis = new Redis(url);
    return question(redis).finally(() => redis.disconnect());
  }
  const memory = async (redis: Redis): Promise<number> =>
    Number(/used_memory_dataset:(\d+)/.exec(await redis.info('memory'))?.[1]) / MB;
  return [
    { name: 'Redis: data (MB)', slack: 0.25, read: () => ask(memory) },
    { name: 'Redis: keys', slack: 10, read: () => ask((redis) => redis.dbsize()) },
  ];
}

export function measuresOf(installation: Installation, isEmbedded: boolean): Measure[] {
  const { dataDir } = installation;
  const megabytes = (sizes: number[]): number => sumOf(sizes, (size) => size) / MB;
  const archive = (): number[] => fileSizes(dataDir, (name) => name.startsWith('archive'));
  const sqlite = (file: string): Measure => ({
    name: `${file} (MB)`,
    slack: 0.25,
    read: () => megabytes(fileSizes(dataDir, (name) => name.startsWith(file))),
  });
  return [
    ...processMeasures(installation),
    { name: 'archive (MB)', slack: 0.25, read: () => megabytes(archive()) },
    { name: 'archive: files', slack: 10, read: () => archive().length },
    ...(isEmbedded ? ['store.sqlite', 'log.sqlite'].map(sqlite) : redisMeasures(installation.cluster.redis.url)),
  ];
}
