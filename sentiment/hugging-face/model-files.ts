import { readdir, readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { ignoring } from '../../core/base/errors.ts';
import type { Progress } from '../learn/progress.ts';

export interface LoadOptions {
  /** Hears of downloads only. */
  progress?: Progress;
  signal?: AbortSignal;
}

/** A model's files, in a folder or at the hub. */
export interface ModelFiles {
  /** What the posts that it scores record. */
  name: string;
  /** How an exporter is told of the model. */
  origin: string;
  folder: string;
  /** From the folder, with forward slashes. */
  paths: string[];
  /** As its card states them. */
  languages: string[];
  /** Sees to it that these files are in the folder. */
  fetch(paths: string[], options: LoadOptions): Promise<void>;
}

/** The `language` in a model card's front matter: one code, `[a, b]`, or a code a line. */
function cardLanguages(card: string): string[] {
  const frontMatter = /^\ufeff?---\r?\n(.*?)\n---/s.exec(card)?.[1] ?? '';
  const value = /^language:(.*(?:\r?\n *- .*)*)/m.exec(frontMatter)?.[1] ?? '';
  return value.replace(/#.*/g, '').match(/[a-z][\w-]*/gi) ?? [];
}

export async function folderFiles(path: string): Promise<ModelFiles> {
  const folder = resolve(path);
  const inner = (await readdir(join(folder, 'onnx')).catch(ignoring('ENOENT', 'ENOTDIR'))) ?? [];
  const card = await readFile(join(folder, 'README.md'), 'utf8').catch(ignoring('ENOENT'));
  return {
    name: basename(folder),
    origin: path,
    folder,
    paths: [...(await readdir(folder)), ...inner.map((name) => `onnx/${name}`)],
    languages: cardLanguages(card ?? ''),
    fetch: async () => {},
  };
}
