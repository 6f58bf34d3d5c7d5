import { existsSync } from 'node:fs';
import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoring, isUnavailable } from '../../core/base/errors.ts';
import { MB } from '../../core/base/limits.ts';
import { HOUR } from '../../core/base/time.ts';
import { fetchFile, fetchListing, type Listing, PARTIAL_ENDING, writeWhole } from './hub.ts';
import type { LoadOptions, ModelFiles } from './model-files.ts';
import { HUB_PREFIX, type HubAddress, hubAddressOf, type ModelName, modelError } from './model-name.ts';
import { homeFolder } from './runtime.ts';

const MODEL_BYTES = 4096 * MB;
const JSON_BYTES = 64 * MB;
/** Before a download, the models that were used longest ago make way until the others take no more than this. */
const KEPT_BYTES = 12_288 * MB;
const LISTING_FORMAT = 1;

function entryPath(kind: 'listings' | 'models', { repository, revision }: HubAddress): string {
  return join(homeFolder(), kind, `${repository}@${revision}`.replaceAll('/', '--'));
}

async function cachedListing(address: HubAddress): Promise<Listing | undefined> {
  try {
    const { format, listing } = JSON.parse(await readFile(`${entryPath('listings', address)}.json`, 'utf8'));
    return format === LISTING_FORMAT ? listing : undefined;
  } catch {
    // What is missing or cannot be read is fetched again.
    return undefined;
  }
}

async function freshListing(address: HubAddress, signal?: AbortSignal): Promise<Listing> {
  const listing = await fetchListing(address, signal);
  const content = [Buffer.from(JSON.stringify({ format: LISTING_FORMAT, listing }))];
  for (const revision of [listing.commit, address.revision]) {
    await writeWhole(`${entryPath('listings', { ...address, revision })}.json`, content);
  }
  return listing;
}

/** The name with the commit that its revision stands for now or, if the hub is away, stood for last. */
export async function pinToCommit(name: ModelName, signal?: AbortSignal): Promise<string> {
  const address = hubAddressOf(name);
  const { commit } = await freshListing(address, signal).catch(async (error: unknown) => {
    const cached = isUnavailable(error) && (await cachedListing(address));
    if (cached) return cached;
    throw error;
  });
  return `${HUB_PREFIX}${address.repository}@${commit}${name.settings}`;
}

/** Also removes what a killed download left. */
async function sweptSize(folder: string): Promise<number> {
  let bytes = 0;
  for (const name of (await readdir(folder, { recursive: true }).catch(ignoring('ENOENT', 'ENOTDIR'))) ?? []) {
    const stats = await stat(join(folder, name)).catch(ignoring('ENOENT'));
    const isAbandoned = name.endsWith(PARTIAL_ENDING) && stats && Date.now() - stats.mtimeMs > HOUR;
    if (isAbandoned) await rm(join(folder, name), { force: true });
    else bytes += stats?.size ?? 0;
  }
  return bytes;
}

async function makeRoom(wanted: string): Promise<void> {
  const root = join(homeFolder(), 'models');
  const models: Array<{ folder: string; usedAt: number; bytes: number }> = [];
  for (const name of (await readdir(root).catch(ignoring('ENOENT'))) ?? []) {
    const folder = join(root, name);
    const usedAt = (await stat(folder).catch(ignoring('ENOENT')))?.mtimeMs ?? 0;
    const bytes = await sweptSize(folder);
    if (folder !== wanted) models.push({ folder, usedAt, bytes });
  }
  let kept = 0;
  for (const { folder, bytes } of models.sort((a, b) => b.usedAt - a.usedAt)) {
    kept += bytes;
    if (kept > KEPT_BYTES) await rm(folder, { recursive: true, force: true });
  }
}

/** A model that is in the cache needs no request, so it works offline and does not change unasked. */
export async function hubFiles(name: ModelName, signal?: AbortSignal): Promise<ModelFiles> {
  const asked = hubAddressOf(name);
  const { commit, files, languages } = (await cachedListing(asked)) ?? (await freshListing(asked, signal));
  const address = { ...asked, revision: commit };
  const folder = entryPath('models', address);

  async function fetch(paths: string[], { progress, signal }: LoadOptions): Promise<void> {
    // A cache that is read-only can still be used.
    await utimes(folder, new Date(), new Date()).catch(() => undefined);
    const missing = files.filter(({ path }) => paths.includes(path) && !existsSync(join(folder, path)));
    if (missing.length === 0) return;
    if (missing.reduce((sum, { size = 0 }) => sum + size, 0) > MODEL_BYTES) {
      throw modelError(`${asked.repository} is over the limit of ${MODEL_BYTES / MB} MB. Download it into a folder.`);
    }
    await makeRoom(folder);
    let room = MODEL_BYTES;
    for (const file of missing) {
      const onBytes = (received: number, total: number): void => {
        const size = total || file.size || 0;
        const amount = size >= MB ? ` (${Math.round(size / MB)} MB)` : '';
        progress?.(`Downloading ${file.path}${amount}`, size && Math.min(1, received / size));
      };
      const mostBytes = file.path.endsWith('.json') ? JSON_BYTES : room;
      await writeWhole(join(folder, file.path), fetchFile(address, file, { mostBytes, signal, onBytes }));
      room -= (await stat(join(folder, file.path))).size;
    }
  }

  const paths = files.map(({ path }) => path);
  return { name: HUB_PREFIX + asked.repository, origin: asked.repository, folder, paths, languages, fetch };
}
