import { TagpulseError } from '../../core/base/errors.ts';
import { toIso } from '../../core/base/time.ts';
import type { WirePreview } from '../../core/wire/replays.ts';
import type { Input } from '../files/input.ts';
import { describeTable } from '../files/plan.ts';
import type { FilePost } from '../files/post-builder.ts';
import { PostReader, type ReaderOptions } from '../files/read-posts.ts';
import type { Table } from '../files/table.ts';

const SHOWN = 10;
const MOST_ROWS = 1000;
const CELL_LENGTH = 300;

/** Hears of all the posts that were read, not only of those that are shown. */
export type PostsListener = (posts: readonly FilePost[]) => void;

/** Shows how a file is understood. A file that needs an option still shows its columns, so that one can be chosen. */
export async function previewFile(input: Input, options: ReaderOptions, onPosts?: PostsListener): Promise<WirePreview> {
  const preview: WirePreview = { problem: null, mapping: null, rows: [], posts: [], rejects: [], warnings: [] };
  const showTable = (table: Table): void => {
    preview.mapping = describeTable(table);
    preview.rows = table.sample.slice(0, SHOWN).map((cells) => cells.map((cell) => cell.slice(0, CELL_LENGTH)));
  };
  try {
    const reader = new PostReader(options);
    for await (const { mapping, posts, rejects, warnings } of reader.read(input, showTable)) {
      preview.mapping = mapping;
      onPosts?.(posts);
      preview.warnings.push(...warnings);
      for (const { id, time, text, author, label } of posts.slice(0, SHOWN - preview.posts.length)) {
        preview.posts.push({ id, time: time === null ? null : toIso(time), text, author, label });
      }
      for (const { line, reason } of rejects.slice(0, SHOWN - preview.rejects.length))
        preview.rejects.push({ line, reason });
      if (reader.tally.rows + reader.tally.skipped >= MOST_ROWS) break;
    }
    const [reject] = preview.rejects;
    if (preview.posts.length === 0 && reject)
      preview.problem = `No row could be read. Line ${reject.line}: ${reject.reason}`;
  } catch (error) {
    if (!(error instanceof TagpulseError) || error.code === 'too_large') throw error;
    preview.problem = error.message;
  }
  return preview;
}
