import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';
import { runProgram } from './programs.ts';

const POM = fileURLToPath(packageUrl('tools/services/pom.xml'));
const QUICK_JVM = ['-Xms64m', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];

function jarFolder(): string {
  const digest = createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 12);
  return fileURLToPath(packageUrl(`.cache/kafka-${digest}`));
}

export function hasKafkaJars(): boolean {
  return existsSync(jarFolder());
}

/** What `java` needs to run one of Kafka's classes. The first call has Maven fetch the jars. */
export async function kafkaJavaArgs(): Promise<string[]> {
  const folder = jarFolder();
  if (!existsSync(folder)) {
    console.error('Fetching Kafka with Maven...');
    mkdirSync(dirname(folder), { recursive: true });
    const partial = mkdtempSync(`${folder}-partial-`);
    try {
      const goal = ['dependency:copy-dependencies', '-DincludeScope=runtime', `-DoutputDirectory=${partial}`];
      await runProgram('mvn', ['--batch-mode', '--quiet', '--file', POM, ...goal]);
      // Another launcher may have finished first.
      if (!existsSync(folder)) renameSync(partial, folder);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return [...QUICK_JVM, '-cp', join(folder, '*')];
}
