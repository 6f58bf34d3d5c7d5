import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../core/base/package-path.ts';
import { DAY, SECOND } from '../core/base/time.ts';

export const BIN = fileURLToPath(packageUrl('dist/cli/main.js'));

const POSTS_PER_REQUEST = 10_000;
const WORDS = 'work love today tired coffee great rain home lost happy bus late music the and my #monday #news'.split(
  ' ',
);
const TOPICS = ['Sport', 'sport', 'News', 'Music', 'Travel', 'Food'];

interface BasePost {
  time?: number;
  text: string;
  author?: string;
}

async function* fromFile(file: string): AsyncGenerator<BasePost> {
  const child = spawn(process.execPath, [BIN, 'read', file], { stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    for await (const line of createInterface({ input: child.stdout })) {
      const { time, text, author } = JSON.parse(line);
      yield { time: time ? Date.parse(time) : undefined, text, author };
    }
  } finally {
    child.kill();
  }
}

function* generated(): Generator<BasePost> {
  let state = 1;
  const pick = (count: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state % count;
  };
  for (let n = 0; n < 1_500_000; n++) {
    const text = Array.from({ length: 12 }, (_, at) => (at % 4 ? `w${pick(9999)}` : WORDS[pick(WORDS.length)])).join(
      ' ',
    );
    yield { text };
  }
}

/** The posts repeat with new ids and later times. Missing fields are made up, with times a second apart. */
export async function* requestBodies(total: number, file: string | undefined): AsyncGenerator<string> {
  let lines: string[] = [];
  for (let n = 0, lap = 0; n < total; lap++) {
    for await (const post of file ? fromFile(file) : generated()) {
      const fields = { lang: n % 20 ? 'en' : 'es', topic: TOPICS[n % 6], likes: n % 97, followers: (n * 31) % 50_021 };
      const time = post.time === undefined ? Date.UTC(2015, 0, 1) + n * SECOND : post.time + lap * 100 * DAY;
      const author = post.author ?? `user${(n * 7919) % 660_001}`;
      lines.push(JSON.stringify({ id: String(1e12 + n), time, text: post.text, author, ...fields }));
      if (++n === total || lines.length === POSTS_PER_REQUEST) {
        yield lines.join('\n');
        lines = [];
      }
      if (n === total) return;
    }
    if (n === 0) throw new Error(`No post could be read from ${file}`);
  }
}
