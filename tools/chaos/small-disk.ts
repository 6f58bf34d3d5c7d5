import { appendFile, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { sleep } from '../../core/base/time.ts';
import { runProgram } from '../services/programs.ts';

const BALLAST = Buffer.alloc(16 * 2 ** 20);

/** A folder that can run out of space: a tmpfs if this user may mount one, else a limit on the size of files. */
export class SmallDisk {
  readonly dir: string;
  readonly mounted: boolean;

  private constructor(dir: string, mounted: boolean) {
    this.dir = dir;
    this.mounted = mounted;
  }

  static async create(dir: string, mount: boolean): Promise<SmallDisk> {
    await mkdir(dir, { recursive: true });
    const mounted =
      mount &&
      (await runProgram('mount', ['-t', 'tmpfs', '-o', 'size=768m', 'tmpfs', dir]).then(
        () => true,
        () => false,
      ));
    return new SmallDisk(dir, mounted);
  }

  /** Leaves no room for these processes' writes, for this long. */
  fill(pids: number[], milliseconds: number): Promise<void> {
    return this.mounted ? this.#fillWithBallast(milliseconds) : limitFileSize(pids, milliseconds);
  }

  async close(): Promise<void> {
    if (this.mounted) await runProgram('umount', ['--lazy', this.dir]);
  }

  async #fillWithBallast(milliseconds: number): Promise<void> {
    const file = join(this.dir, 'ballast');
    let until = Number.POSITIVE_INFINITY;
    // Space that the service frees meanwhile is taken too.
    while (Date.now() < until) {
      try {
        await appendFile(file, BALLAST);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
        until = Math.min(until, Date.now() + milliseconds);
        await sleep(20);
      }
    }
    await rm(file);
  }
}

async function limitFileSize(pids: number[], milliseconds: number): Promise<void> {
  const limit = (size: string): Promise<unknown> =>
    Promise.all(pids.map((pid) => runProgram('prlimit', ['--pid', String(pid), `--fsize=${size}:`])));
  await limit('0');
  await sleep(milliseconds);
  await limit('unlimited');
}
