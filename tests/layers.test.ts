import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, it } from 'vitest';

const MAY_IMPORT = {
  core: [],
  sentiment: ['core'],
  storage: ['core'],
  producer: ['core'],
  'stream-processor': ['core', 'sentiment'],
  training: ['core', 'producer', 'sentiment'],
  api: ['core', 'producer', 'sentiment', 'training'],
  web: ['core'],
  service: ['core', 'sentiment', 'storage', 'producer', 'stream-processor', 'training', 'api'],
  cli: ['core', 'sentiment', 'storage', 'producer', 'stream-processor', 'training', 'api', 'service'],
};

it.each(Object.entries(MAY_IMPORT))('%s imports only from %j', (folder, others) => {
  const files = readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => join(folder, name));
  const imports = files.flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => [
      file,
      join(dirname(file), path),
    ]),
  );
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(([, target]) => ![folder, ...others].includes(target.split(sep)[0]))).toEqual([]);
});
