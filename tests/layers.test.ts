import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, it } from 'vitest';

const PARTS = ['core', 'sentiment', 'stories', 'report', 'storage', 'producer', 'stream-processor', 'training', 'api'];
const MAY_IMPORT = {
  core: [],
  sentiment: ['core'],
  stories: ['core'],
  report: ['core', 'stories'],
  storage: ['core'],
  producer: ['core'],
  'stream-processor': ['core', 'report', 'sentiment'],
  training: ['core', 'producer', 'sentiment'],
  api: ['core', 'producer', 'report', 'sentiment', 'stories', 'training'],
  web: ['core'],
  service: PARTS,
  cli: [...PARTS, 'service'],
  tools: [...PARTS, 'service', 'cli'],
  bench: [...PARTS, 'service', 'cli', 'tools'],
};

const folderOf = (file) => file.split(sep)[0];

/** What each source file imports, types included: files by their paths from the root, and packages by name. */
const IMPORTS = new Map(
  Object.keys(MAY_IMPORT)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const names = [...readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])'([^']+)'/g)].map(([, name]) => name);
      const files = names.filter((name) => name.startsWith('.')).map((name) => join(dirname(file), name));
      return [file, { files, packages: names.filter((name) => !name.startsWith('.')) }];
    }),
);

it('has a rule for every folder that is compiled', () => {
  const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  expect(Object.keys(MAY_IMPORT).sort()).toEqual([...include, 'web'].sort());
});

it.each(Object.entries(MAY_IMPORT))('%s imports only from %j', (folder, others) => {
  const pairs = [...IMPORTS]
    .filter(([file]) => folderOf(file) === folder)
    .flatMap(([file, { files }]) => files.map((target) => [file, target]));
  expect(pairs.length).toBeGreaterThan(0);
  expect(pairs.filter(([, target]) => ![folder, ...others].includes(folderOf(target)))).toEqual([]);
});

it('leaves the parsing of arguments to programs', () => {
  const users = [...IMPORTS].filter(([, { packages }]) => packages.includes('commander'));
  expect(new Set(users.map(([file]) => folderOf(file)))).toEqual(new Set(['cli', 'tools', 'bench']));
});

it('has no circle of imports', () => {
  const circles = [];
  const visited = new Set();
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const target of IMPORTS.get(file)?.files ?? []) visit(target, [...path, file]);
  }
  for (const file of IMPORTS.keys()) visit(file, []);
  expect(circles).toEqual([]);
});
