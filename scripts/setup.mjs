// Installs and builds whatever is missing or stale. It uses Node alone, so it runs in a bare clone,
// and it writes only to standard error, because commands print their results after it.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const SERVER_SOURCES = [
  'api',
  'bench',
  'cli',
  'core',
  'producer',
  'report',
  'sentiment',
  'service',
  'storage',
  'stories',
  'stream-processor',
  'tools',
  'training',
];

function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(0, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

function run(what, command, args, options = {}) {
  console.error(`${what}...`);
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`${what} failed${error ? `: ${error.message}` : '.'}`);
  process.exit(1);
}

function build(name, sources, tool, args) {
  const stamp = join(root, 'dist', `.${name}-built`);
  if (sources.every((source) => lastChange(join(root, source)) < lastChange(stamp))) return;
  const started = new Date();
  run(`Building the ${name}`, process.execPath, [join(root, 'node_modules', tool), ...args]);
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(stamp, '');
  utimesSync(stamp, started, started);
}

const installedAt = lastChange(join(root, 'node_modules/.package-lock.json'));
const hasBuildTools = existsSync(join(root, 'node_modules/typescript'));
const lockChanged = lastChange(join(root, 'package-lock.json')) > installedAt + 5000;
if (!process.argv.includes('--installed') && (!hasBuildTools || lockChanged)) {
  const args = ['install', '--no-save', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('Installing dependencies', 'npm', args, { shell: process.platform === 'win32' });
} else if (!hasBuildTools) {
  // `npm pack` in a bare clone runs this without installing first.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-dry-run'];
  run('Installing dependencies', 'npm', args, { shell: process.platform === 'win32' });
}

build('server', [...SERVER_SOURCES, 'tsconfig.json'], 'typescript/bin/tsc', [
  ...['-p', '.', '--noEmit', 'false', '--noCheck'],
  ...['--incremental', '--tsBuildInfoFile', 'dist/.tsbuildinfo'],
]);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
if (!process.argv.includes('--no-web')) {
  build('dashboard', ['web', 'core'], 'vite/bin/vite.js', ['build', 'web', '--logLevel', 'warn']);
}
