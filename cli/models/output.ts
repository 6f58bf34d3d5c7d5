import { accessSync, constants, lstatSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { TagpulseError } from '../../core/base/errors.ts';
import type { Comparison, Evaluation } from '../../core/wire/models.ts';
import { htmlReport } from '../../sentiment/learn/report/html.ts';
import { textReport } from '../../sentiment/learn/report/text.ts';
import { invalidSetting } from '../option-values.ts';
import { replaceFile } from '../replace-file.ts';

export interface ReportFlags {
  labelWith?: string;
  json?: boolean;
  report?: string;
}

function identityOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : resolve(path);
}

/** Refuses, before any long work, an output that cannot be written or that would replace another of the files. */
export function checkOutputs(outputs: Array<string | undefined>, inputs: Array<string | undefined>): void {
  const taken = new Set(inputs.filter((path) => path !== undefined).map(identityOf));
  for (const path of outputs.filter((output) => output !== undefined)) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (path === '-' || path === '' || stats?.isDirectory()) {
      throw invalidSetting(`"${path}" is not the name of a file to write.`);
    }
    if (taken.has(identityOf(path))) {
      throw invalidSetting(`Writing ${path} would replace another file of this command.`);
    }
    taken.add(identityOf(path));
    try {
      accessSync(stats ? path : dirname(path), constants.W_OK);
    } catch {
      throw new TagpulseError('invalid_file', `Cannot write ${path}: its folder is missing, or it is read-only.`);
    }
  }
}

/** A link, pipe or device is written through, not replaced. */
export function writeOutput(path: string, content: Parameters<typeof replaceFile>[1]): Promise<void> {
  const isPlain = lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
  return isPlain ? replaceFile(path, content) : writeFile(path, content);
}

export async function printResult(title: string, result: Evaluation | Comparison, flags: ReportFlags): Promise<void> {
  if (flags.report) await writeOutput(flags.report, htmlReport(title, result));
  process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : textReport(result));
}
