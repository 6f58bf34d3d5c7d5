import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sleep } from '../../../core/base/time.ts';
import type { WireReplay } from '../../../core/wire/replays.ts';
import { ServerProcess } from '../../services/server-process.ts';
import { type MadeUpPost, toJsonLines } from '../made-up-posts.ts';
import type { Trial } from '../trial.ts';
import { waitFor } from '../wait-for.ts';
import type { Fault } from './fault.ts';
import { killAndRestart } from './process-faults.ts';

const POSTS = 3000;
/** Made-up posts span half an hour, which then plays in three seconds. */
const SPEED = '600';

function streamFor(posts: MadeUpPost[]): string {
  return `replay-${posts[0].id}`;
}

/** Returns at a random moment of the play, and leaves the replay for the next comparison. */
async function untilPlaying(trial: Trial, posts: MadeUpPost[]): Promise<void> {
  const { id } = await waitFor('the replay to play', async () => {
    const replays = await trial.client.get<WireReplay[]>('/api/replays');
    return replays.find(({ stream, sent }) => stream === streamFor(posts) && sent > 0);
  });
  trial.replays.set(id, posts);
  await sleep(trial.random.below(700));
}

async function killService(trial: Trial): Promise<number> {
  const { client, installation } = trial;
  const posts = trial.extraPosts.make(POSTS);
  const path = `/api/replays?name=posts.jsonl&stream=${streamFor(posts)}&speed=${SPEED}`;
  await client.send(path, 'application/octet-stream', toJsonLines(posts));
  await untilPlaying(trial, posts);
  return killAndRestart(trial, [...new Set([...installation.inRole('api'), ...installation.inRole('producer')])]);
}

async function killCommand(trial: Trial): Promise<number> {
  const { bin, disk } = trial.installation;
  const posts = trial.extraPosts.make(POSTS);
  const file = join(disk.dir, 'posts.jsonl');
  await writeFile(file, toJsonLines(posts));
  const args = [bin, 'replay', file, '--url', trial.client.url, '--stream', streamFor(posts), '--speed', SPEED];
  const env = { TMPDIR: disk.dir };
  const command = new ServerProcess({ name: 'The replay', program: process.execPath, args, env, ready: /Replaying/ });
  await command.start();
  await untilPlaying(trial, posts);
  await command.kill();
  return trial.recovery();
}

export const REPLAY_FAULTS: Fault[] = [
  { name: 'kill-during-replay', weights: { embedded: 4, 'one-broker': 2 }, inject: killService },
  { name: 'kill-replay-command', weights: { embedded: 2 }, inject: killCommand },
];
