import { once } from 'node:events';
import type { Command } from 'commander';
import { toIso } from '../../core/base/time.ts';
import { addReaderOptions, type ReaderFlags, readFiles } from '../reader-options.ts';

export function addReadCommand(program: Command): void {
  const command = program
    .command('read')
    .description('print the posts of files as they were understood, one JSON object a line')
    .argument('<file...>', 'CSV, TSV, xlsx, JSON, Parquet or text, packed or not; - is standard input');
  addReaderOptions(command).action(async (paths: string[], flags: ReaderFlags) => {
    for await (const { posts } of readFiles(paths, flags)) {
      let lines = '';
      for (const post of posts) {
        lines += `${JSON.stringify({ ...post, time: post.time === null ? null : toIso(post.time) })}\n`;
      }
      if (!process.stdout.write(lines)) await once(process.stdout, 'drain');
    }
  });
}
