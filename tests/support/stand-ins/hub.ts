import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installArguments, RUNTIME_PACKAGES } from '../../../sentiment/hugging-face/runtime.ts';
import { fetchOnce } from '../../../tools/services/fetched-folder.ts';
import { runProgram } from '../../../tools/services/programs.ts';
import { jsonLines, tempDir } from '../cli.ts';
import { sendJson, startServer } from './server.ts';

const pathOf = (relative) => fileURLToPath(new URL(`../../../${relative}`, import.meta.url));
const RUNTIME = pathOf(`.cache/onnx-runtime-${Object.values(RUNTIME_PACKAGES).join('-')}`);
await fetchOnce(RUNTIME, (partial) => runProgram('npm', installArguments(partial)));

/** A real transformer with random weights, which `tools/hugging-face/export.py tiny` wrote. */
export const TINY = pathOf('tests/sentiment/hugging-face/fixtures/tiny');
const read = (path) => readFileSync(join(TINY, path));

/** PyTorch's answers. The model's classes are neutral, positive and negative. */
export const PYTORCH = jsonLines(String(read('pytorch.jsonl'))).map(({ text, ids, chances }) => ({
  ...{ text, ids, chances },
  score: chances[1] - chances[2],
  label: ['neutral', 'positive', 'negative'][chances.indexOf(Math.max(...chances))],
}));

export const tinyConfig = (changes) => JSON.stringify({ ...JSON.parse(String(read('config.json'))), ...changes });

/** The model's files by path. A change to undefined leaves one out. */
export function tinyFiles(changes = {}) {
  const paths = ['config.json', 'tokenizer.json', 'tokenizer_config.json', 'onnx/model.onnx'];
  const files = { ...Object.fromEntries(paths.map((path) => [path, read(path)])), ...changes };
  return Object.fromEntries(Object.entries(files).filter(([, content]) => content !== undefined));
}

export function savedModel(files) {
  const folder = join(tempDir(), 'my-model');
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** A TAGPULSE_HF_HOME with the real runtime and no model. */
export function newHome() {
  const home = tempDir();
  symlinkSync(RUNTIME, join(home, 'runtime'), 'junction');
  return home;
}

const digest = (algorithm, content) => createHash(algorithm).update(content).digest('hex');

/** Stands in for Hugging Face. `repositories` holds each one's files, and may be changed to make a new commit. */
export async function startHub(repositories, { token = undefined, cardData = {} } = {}) {
  const commits = new Map();
  const hub = {
    requests: [],
    isDown: false,
    /** By path: takes over the answer to a download. */
    faults: {},
    /** By path: the size that the listing claims. */
    sizes: {},
    /** Holds back the second half of a file until the function that it returns is called. */
    stall(path) {
      let finish;
      const finished = new Promise((resolve) => {
        finish = resolve;
      });
      hub.faults[path] = (response, content) => {
        response.writeHead(200, { 'content-length': content.length }).write(content.subarray(0, content.length >> 1));
        finished.then(() => response.end(content.subarray(content.length >> 1)));
      };
      return finish;
    },
  };
  function onRequest({ url, headers }, response) {
    hub.requests.push(url.pathname);
    if (hub.isDown) return response.destroy();
    if (token && headers.authorization !== `Bearer ${token}`) return sendJson(response, 401, {});
    const [, repository, revision] = /^\/api\/models\/(.+)\/revision\/(.+)$/.exec(url.pathname) ?? [];
    const listed = revision === 'main' ? repositories[repository] : commits.get(revision);
    if (listed) {
      const sha = digest('sha1', JSON.stringify(listed));
      commits.set(sha, listed);
      const siblings = Object.entries(listed).map(([rfilename, content]) => ({
        rfilename,
        size: hub.sizes[rfilename] ?? Buffer.byteLength(content),
        lfs: rfilename.endsWith('.onnx') ? { sha256: digest('sha256', content) } : undefined,
      }));
      return sendJson(response, 200, { sha, siblings, cardData });
    }
    const [, place, commit, path] = /^\/(?:.+\/(resolve)|cdn)\/(\w{40})\/(.+)$/.exec(url.pathname) ?? [];
    const content = commits.get(commit)?.[path];
    if (content === undefined) return sendJson(response, 404, {});
    if (place) return response.writeHead(302, { location: `/cdn/${commit}/${path}` }).end();
    return hub.faults[path] ? hub.faults[path](response, content) : response.end(content);
  }
  const { host } = await startServer({ onRequest });
  return Object.assign(hub, { env: { HF_ENDPOINT: `http://${host}/`, HF_TOKEN: '', TAGPULSE_HF_HOME: newHome() } });
}
