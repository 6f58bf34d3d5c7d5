import { TagpulseError } from '../../../core/base/errors.ts';
import { type Input, readHead } from '../input.ts';
import { FILE_LIMITS } from '../limits.ts';
import { countNewlines } from '../parse-chunks.ts';
import { fileError, quote, type Warn } from '../table.ts';
import { detectCodePage } from './code-pages.ts';
import { LenientUtf8Decoder } from './lenient-utf8.ts';

export interface TextSource {
  encoding: string;
  /** The start of the text, for telling formats apart. */
  head: string;
  isAllInHead: boolean;
  text(isLastPass?: boolean): AsyncIterable<string>;
}

interface Decoder {
  write(chunk: Buffer): string;
  end(): string | undefined;
}

const UTF8 = 'utf-8';
const MARKS = [
  ['efbbbf', UTF8],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const BARE_RETURN = /\r(?![\r\n])/g;
const LONGEST_HELD = 256 * 1024;
const CONTROLS = /[^\P{Cc}\s\x7f-\x9f]/gu;

export async function detectEncoding(head: Buffer): Promise<string> {
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const zeros = [0, 0];
  const length = Math.min(head.length, 4096);
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (Math.abs(zeros[1] - zeros[0]) < length / 10) return (await detectCodePage(head)) ?? UTF8;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/**
 * When a chunk starts inside an emoji or a rare Chinese character, iconv-lite may drop the chunk's last character.
 * So it gets chunks that end in a byte below `0`, which is part of no longer character.
 */
function cuttingBetweenCharacters(decoder: Decoder): Decoder {
  let held: Buffer = Buffer.alloc(0);
  return {
    write(chunk) {
      const bytes = Buffer.concat([held, chunk]);
      const end = bytes.findLastIndex((byte) => byte < 0x30) + 1 || (bytes.length < LONGEST_HELD ? 0 : bytes.length);
      held = bytes.subarray(end);
      return decoder.write(bytes.subarray(0, end));
    },
    end: () => decoder.write(held) + (decoder.end() ?? ''),
  };
}

async function decoderFactory(encoding: string): Promise<() => Decoder> {
  if (/^utf-?8(-sig)?$/i.test(encoding)) return () => new LenientUtf8Decoder();
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding) && !/^(base64|hex)$/i.test(encoding))
    return () => cuttingBetweenCharacters(iconv.getDecoder(encoding));
  throw new TagpulseError('invalid_setting', `${quote(encoding)} is not an encoding, such as utf-8 or windows-1251`);
}

/** Western text has an accent here and there. Other scripts, misread as Western, are all accents. */
function checkWestern(head: string, strayBytes: number): void {
  const inRuns = (head.match(/[\x80-\xff\u0152-\u2122]{4,}/g) ?? []).join('').length;
  const letters = (head.match(/[a-z]+/gi) ?? []).join('').length;
  if (strayBytes < 20 || inRuns < strayBytes / 2 || strayBytes < letters / 4) return;
  throw fileError(
    'it is neither UTF-8 nor Western European text. Name its encoding with --encoding, such as windows-1251, shift_jis or gbk.',
  );
}

/** Old Macs end lines with a bare carriage return, and Excel for Mac did so until recently. */
function usesBareReturns(head: string): boolean {
  const firstEnd = /\r+\n?|\n/.exec(head)?.[0];
  return firstEnd?.at(-1) === '\r' && (head.match(BARE_RETURN)?.length ?? 0) * 4 >= countNewlines(head);
}

async function* withLineFeeds(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const chunk of chunks) {
    if (chunk === '') continue;
    yield (afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk).replace(/\r\n?/g, '\n');
    afterReturn = chunk.endsWith('\r');
  }
}

export async function openText(input: Input, named: string | undefined, warn: Warn): Promise<TextSource> {
  const bytes = await readHead(input, FILE_LIMITS.rowLength);
  const isAllInHead = bytes.length < FILE_LIMITS.rowLength;
  const encoding = named ?? (await detectEncoding(bytes));
  const newDecoder = await decoderFactory(encoding);
  const straysOf = (decoder: Decoder): number => (decoder instanceof LenientUtf8Decoder ? decoder.strayBytes : 0);

  const headDecoder = newDecoder();
  const head = (headDecoder.write(bytes) + ((isAllInHead && headDecoder.end()) || '')).replace(/^\ufeff/, '');
  const start = head.slice(0, 4096);
  if ((start.match(CONTROLS)?.length ?? 0) > Math.max(4, start.length / 20)) throw fileError('it is not a text file');
  if (named === undefined && straysOf(headDecoder) > 0) checkWestern(head, straysOf(headDecoder));

  async function* decode(isLastPass = false): AsyncGenerator<string> {
    const decoder = newDecoder();
    let isStart = true;
    for await (const chunk of input.bytes(isLastPass)) {
      const text = decoder.write(chunk);
      yield isStart ? text.replace(/^\ufeff/, '') : text;
      isStart &&= text === '';
    }
    yield decoder.end() ?? '';
    if (isLastPass && straysOf(decoder) > 0) {
      warn('Some bytes are not UTF-8 and were read as Windows-1252. If letters look wrong, pass --encoding.');
    }
  }

  if (!usesBareReturns(head)) return { encoding, head, isAllInHead, text: decode };
  return { encoding, head: head.replace(/\r\n?/g, '\n'), isAllInHead, text: (last) => withLineFeeds(decode(last)) };
}
