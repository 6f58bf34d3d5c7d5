import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';
import { fetchOnce, folderFor } from './fetched-folder.ts';
import { runProgram } from './programs.ts';

const POM = fileURLToPath(packageUrl('tools/services/pom.xml'));
const QUICK_JVM = ['-Xms64m', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];

export function hasKafkaJars(): boolean {
  return existsSync(folderFor('kafka', POM));
}

/** What `java` needs to run one of Kafka's classes. The first call has Maven fetch the jars. */
export async function kafkaJavaArgs(): Promise<string[]> {
  const folder = folderFor('kafka', POM);
  await fetchOnce(folder, (partial) => {
    console.error('Fetching Kafka with Maven...');
    const goal = ['dependency:copy-dependencies', '-DincludeScope=runtime', `-DoutputDirectory=${partial}`];
    return runProgram('mvn', ['--batch-mode', '--quiet', '--file', POM, ...goal]);
  });
  return [...QUICK_JVM, '-cp', join(folder, '*')];
}
