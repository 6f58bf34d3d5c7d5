import { readFileSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import { messageOf, TagpulseError } from '../core/base/errors.ts';

export function isWholeNumber(text: string, least = 0, most = 999_999_999_999): boolean {
  return /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
}

/** Makes a parser for an option. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (isWholeNumber(text, least, most)) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** For options that are wrong together, or in a way that parsing cannot see. The exit code is that of wrong usage. */
export function invalidSetting(message: string, cause?: unknown): TagpulseError {
  return new TagpulseError('invalid_setting', message, { cause });
}

export function readOptionFile(flag: string, file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    throw invalidSetting(`Cannot read ${flag}: ${messageOf(error)}`, error);
  }
}
