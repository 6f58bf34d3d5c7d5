import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';
import { fetchOnce, folderFor } from './fetched-folder.ts';
import { freePort, LOOPBACK } from './free-port.ts';
import { runProgram } from './programs.ts';
import { ServerProcess } from './server-process.ts';

const REQUIREMENTS = fileURLToPath(packageUrl('tools/services/requirements.txt'));

export const S3_BUCKET = 'tagpulse';
/** The server takes any credentials. With these, a client looks for no real ones. */
export const S3_CLIENT_ENV = {
  AWS_ACCESS_KEY_ID: 'made-up',
  AWS_SECRET_ACCESS_KEY: 'made-up',
  AWS_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
};

export interface S3Server {
  /** It keeps its objects in memory: to make an outage, suspend it or put a proxy before it, but do not stop it. */
  server: ServerProcess;
  endpoint: string;
  port: number;
}

/** Why `launchS3` cannot work on this machine, if it cannot. */
export function s3Problem(): string | undefined {
  const { status } = spawnSync('python3', ['-c', 'import ensurepip, sys; sys.exit(sys.version_info < (3, 10))']);
  return status === 0 ? undefined : 'not installed: python3, 3.10 or later, with venv';
}

/** Starts moto, an S3-compatible server, with the bucket `S3_BUCKET`. The first call has pip fetch it. */
export async function launchS3(): Promise<S3Server> {
  const folder = folderFor('moto', REQUIREMENTS);
  await fetchOnce(folder, async (partial) => {
    console.error('Fetching moto with pip...');
    await runProgram('python3', ['-m', 'venv', partial]);
    await runProgram(join(partial, 'bin/python'), ['-m', 'pip', 'install', '--quiet', '--requirement', REQUIREMENTS]);
  });
  const port = await freePort();
  const server = new ServerProcess({
    name: 'moto',
    program: join(folder, 'bin/python'),
    args: ['-m', 'moto.server', '--host', LOOPBACK, '--port', String(port)],
    env: { ...process.env, ...S3_CLIENT_ENV },
    ready: /Running on http/,
  });
  await server.start();
  const endpoint = `http://${LOOPBACK}:${port}`;
  try {
    const answer = await fetch(`${endpoint}/${S3_BUCKET}`, { method: 'PUT' });
    if (!answer.ok) throw new Error(`moto made no bucket: ${await answer.text()}`);
  } catch (error) {
    await server.kill();
    throw error;
  }
  return { server, endpoint, port };
}
