import { MatchesBuilder } from '../../core/archive/matches.ts';
import { decodeVerdict } from '../../core/archive/verdict-code.ts';
import type { PendingBatch } from '../../core/ports/catalog.ts';
import type { LogRecord, PostLog } from '../../core/ports/log.ts';
import { forEachLine } from '../../core/posts/log-records.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { isOwnRecord, type PostVisitor, readOutsideRecord, readOwnRecord, visitEncoded } from '../record-posts.ts';
import { ArchiveLines } from './archive-lines.ts';
import type { BatchRows } from './batch-builder.ts';
import { decodeNote, withTime } from './batch-note.ts';

type Line = Parameters<PostVisitor>;

/** Makes pending batches' rows again from the log. It keeps what it last fetched, since batches follow each other. */
export class BatchRebuilder {
  readonly #log: Pick<PostLog, 'reread'>;
  readonly #fetched = new Map<number, Map<number, LogRecord>>();
  #parsed: { record: LogRecord | undefined; lines: Map<number, Line> } = { record: undefined, lines: new Map() };

  constructor(log: Pick<PostLog, 'reread'>) {
    this.#log = log;
  }

  /** Undefined if the log no longer holds its posts. */
  async rebuild(batch: PendingBatch, encodedNote: Buffer): Promise<BatchRows | undefined> {
    const { runs, verdicts, fieldIndexes, fields, matches, checksum } = decodeNote(encodedNote);
    const tagsByRow = verdicts.map((): number[] => []);
    for (const [index, series] of [...matches.listed.values()].entries()) {
      matches.forEachRow(series, (row) => tagsByRow[row].push(index));
    }
    const lines = new ArchiveLines([...matches.listed.keys()], fields, batch.bytes);
    let [row, found] = [0, 0];
    for (let at = 0; at < runs.length; at += 4) {
      const [partition, offset, firstLine, count] = runs.slice(at, at + 4);
      const inRecord = await this.#linesOf(partition, offset);
      for (let number = firstLine; number < firstLine + count; number++, row++) {
        const line = inRecord.get(number);
        if (!line) return undefined;
        const [post, , json, start, end] = line;
        found = withTime(found, post.time);
        lines.add(json, start, end, decodeVerdict(verdicts[row]), fieldIndexes[row], tagsByRow[row]);
      }
    }
    return found === checksum ? { batch, matches, lines: lines.toBuffer() } : undefined;
  }

  async #linesOf(partition: number, offset: number): Promise<Map<number, Line>> {
    if (!this.#fetched.get(partition)?.has(offset)) {
      const records = await this.#log.reread(partition, offset);
      this.#fetched.set(partition, new Map(records.map((record) => [record.offset, record])));
    }
    const record = this.#fetched.get(partition)?.get(offset);
    if (record === this.#parsed.record) return this.#parsed.lines;
    const lines = new Map<number, Line>();
    const visit: PostVisitor = (...line) => lines.set(line[1], line);
    if (record && isOwnRecord(record)) readOwnRecord(record, visit, () => {});
    else if (record)
      for (const { post, line } of readOutsideRecord(partition, record, () => {})) visitEncoded(visit, post, line);
    this.#parsed = { record, lines };
    return lines;
  }
}

/** In format 1 a batch's note is its rows, whose tags are named by id. */
export function fromFormat1(batch: PendingBatch, lines: Buffer, tags: readonly Tag[]): BatchRows {
  const rowsById = new Map<string, number[]>();
  forEachLine(lines, (start, end, line) => {
    for (const id of JSON.parse(lines.toString('utf8', start, end)).tags as string[]) {
      if (!rowsById.get(id)?.push(line - 1)) rowsById.set(id, [line - 1]);
    }
  });
  return { batch, lines, matches: MatchesBuilder.fromListed(rowsById, tags, batch.tagVersion) };
}
