import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { createClient } from '../../storage/kafka/kafka-client.ts';
import { launcherProblem } from '../../tools/services/launcher.ts';
import { s3Problem } from '../../tools/services/s3-server.ts';
import { ServerProcess } from '../../tools/services/server-process.ts';
import { cleanEnv, tempDir } from '../support/cli.ts';
import { describeUnless } from '../support/services.ts';

function isListening(address) {
  return new Promise((resolve) => {
    const socket = connect(Number(address.split(':').at(-1)), '127.0.0.1');
    socket.on('connect', () => resolve(Boolean(socket.destroy()))).on('error', () => resolve(false));
  });
}

async function launch(program, args) {
  const dir = tempDir();
  const child = spawn(program, args, { env: cleanEnv({ TMPDIR: dir }), stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  const printed = {};
  for await (const line of createInterface(child.stdout)) {
    const [name, value] = line.split('=');
    printed[name] = value;
    if (name === 'TAGPULSE_S3_ENDPOINT') break;
  }
  const listening = () => Promise.all(Object.values(printed).map(isListening));
  return { child, dir, printed, listening };
}

describeUnless(launcherProblem() ?? s3Problem(), 'npm run services', () => {
  it('prints working addresses, and leaves nothing behind when it is ended', async () => {
    const { child, dir, printed, listening } = await launch('npm', ['run', '--silent', 'services']);
    const redis = new Redis(printed.TAGPULSE_REDIS);
    expect(await redis.config('GET', 'appendonly')).toEqual(['appendonly', 'yes']);
    redis.disconnect();
    const admin = createClient({ brokers: [printed.TAGPULSE_KAFKA] }).admin();
    await admin.connect();
    expect((await admin.describeCluster()).brokers).toHaveLength(1);
    await admin.disconnect();

    child.kill('SIGTERM');
    await expect.poll(listening).toEqual([false, false, false]);
    await expect.poll(() => readdirSync(dir).filter((name) => name.startsWith('tagpulse'))).toEqual([]);
  });

  it('takes its servers with it when it is killed', async () => {
    const { child, listening } = await launch(process.execPath, ['dist/tools/services/main.js']);
    expect(await listening()).toEqual([true, true, true]);
    child.kill('SIGKILL');
    await expect.poll(listening).toEqual([false, false, false]);
  });
});

it.each([
  [process.execPath, ['-e', 'console.error("no room")'], /did not start: no room/],
  ['no-such-program', [], /did not start: .*ENOENT/],
])('says why %s did not start as a server', async (program, args, reason) => {
  await expect(new ServerProcess({ name: 'Server', program, args, ready: /ready/ }).start()).rejects.toThrow(reason);
});
