import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** The variables that name the test servers would otherwise switch every `serve` to Kafka and Redis. */
export function cleanEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(TAGPULSE_|NODE_ENV$)/.test(name));
  return { ...Object.fromEntries(inherited), ...extra };
}

/** A folder that is removed when the current test ends. */
export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), 'tagpulse-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}

export function spawnCli(args, { env = {}, cwd = undefined, timeout = undefined, bin = BIN } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { env: cleanEnv(env), cwd, timeout });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const exited = once(child, 'close').then(([code]) => code);
  return { child, output, exited };
}

/** Runs the built command line to its end. */
export async function runCli(args, { input = '', ...options } = {}) {
  const { child, output, exited } = spawnCli(args, { timeout: 85_000, ...options });
  // A command that fails early closes its input.
  child.stdin.on('error', () => {}).end(input);
  return { code: await exited, ...output };
}

export function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
