import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK } from './free-port.ts';
import { runProgram } from './programs.ts';

/** Throwaway secrets for servers on loopback. The certificate is its own authority, and serves clients too. */
export interface Credentials {
  certFile: string;
  keyFile: string;
  /** The key and the certificate in one file, as Kafka wants them. */
  keyStoreFile: string;
  username: string;
  password: string;
}

export async function makeCredentials(dir: string): Promise<Credentials> {
  const [certFile, keyFile, keyStoreFile] = ['cert.pem', 'key.pem', 'keystore.pem'].map((name) => join(dir, name));
  await runProgram('openssl', [
    ...['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-subj', '/CN=localhost'],
    ...['-addext', `subjectAltName=DNS:localhost,IP:${LOOPBACK}`, '-keyout', keyFile, '-out', certFile],
  ]);
  writeFileSync(keyStoreFile, Buffer.concat([readFileSync(keyFile), readFileSync(certFile)]));
  return { certFile, keyFile, keyStoreFile, username: 'tagpulse', password: randomBytes(12).toString('hex') };
}
