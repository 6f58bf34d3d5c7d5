import { createHash, type Hash } from 'node:crypto';
import type { MarkChanges, Marks } from '../../core/wire/replays.ts';
import type { FilePost } from '../files/read-posts.ts';

/** The marks that a stream has for all files that begin with one post, whose digest is the key. */
export interface MarkShelf {
  marks(key: string): Promise<Marks>;
  changeMarks(key: string, changes: MarkChanges): Promise<void>;
}

export const PIECE_POSTS = 1000;
/** Marks at these distances stay, so no more posts than this are held back to learn whether they were sent. */
const LASTING_MARK_POSTS = 10 * PIECE_POSTS;

function contentOf({ id, time, text }: FilePost): string {
  return `${id}\0${time}\0${text}\0`;
}

function digestOf(hash: Hash): string {
  return hash.digest('base64url').slice(0, 22);
}

/**
 * Tells which posts of a file a stream already has, however long ago they were sent.
 *
 * A mark `file-DIGEST` says that the stream has the first so many posts of any file whose posts, up to there, have
 * that digest. Posts are held back as they are read until a mark covers them or none can, so one pass is enough, and
 * a pipe is recognised as well as a file. A paced replay sends the rest by time instead: its mark `time-DIGEST` names
 * the whole file and counts the sorted posts, and is traded for `file` marks once all are sent.
 */
export class Bookmark {
  /** How many posts at the start of the file the stream has. */
  skipped = 0;
  readonly #shelf: MarkShelf;
  readonly #hash = createHash('sha256');
  #key: string | undefined;
  #stored: Marks = {};
  /** Where stored marks may still match, nearest last. */
  #stops: number[] = [];
  #read = 0;
  #held: FilePost[][] = [];
  #unsentMarks: Array<{ name: string; count: number }> = [];
  #latestPassingMark: string | undefined;
  #changes: MarkChanges = {};
  #saving: Promise<void> = Promise.resolve();

  constructor(shelf: MarkShelf) {
    this.#shelf = shelf;
  }

  /** Whether a paced replay was left unfinished, so that only sorting can tell which posts it sent. */
  get needsSorting(): boolean {
    return Object.keys(this.#stored).some((name) => name.startsWith('time-'));
  }

  /** Takes the file's next posts, and gives those that are now known to be unsent, in pieces that each end at a mark. */
  async sift(posts: readonly FilePost[]): Promise<FilePost[][]> {
    if (this.#key === undefined && posts.length > 0) await this.#load(posts[0]);
    const unsent: FilePost[][] = [];
    for (let at = 0; at < posts.length; ) {
      const toNextStop = (this.#stops.at(-1) ?? Infinity) - this.#read;
      const piece = posts.slice(at, at + Math.min(toNextStop, PIECE_POSTS - (this.#read % PIECE_POSTS)));
      at += piece.length;
      this.#take(piece);
      if (this.#stops.length === 0) unsent.push(...this.release());
    }
    return unsent;
  }

  /** The posts that are held back. When the file has ended, no mark can cover them any more. */
  release(): FilePost[][] {
    return this.#held.splice(0);
  }

  /** Once the whole file is read: how many of the posts that were not skipped have been sent by time. */
  sentByTime(): number {
    return this.#stored[this.#timeMark()] ?? 0;
  }

  noteSentByTime(count: number): void {
    if (this.skipped + count < this.#read) {
      this.#changes[this.#timeMark()] = count;
    } else if (count > 0) {
      this.#changes[this.#timeMark()] = null;
      this.noteSentInOrder(this.#read);
    }
  }

  noteSentInOrder(sent: number): void {
    const reached = this.#unsentMarks.findLastIndex(({ count }) => count <= sent) + 1;
    for (const [index, { name, count }] of this.#unsentMarks.splice(0, reached).entries()) {
      const isLasting = count % LASTING_MARK_POSTS === 0;
      if (!isLasting && index < reached - 1) continue;
      if (this.#latestPassingMark) this.#changes[this.#latestPassingMark] = null;
      this.#latestPassingMark = isLasting ? undefined : name;
      this.#changes[name] = count;
    }
  }

  /** Never fails: what cannot be saved goes with the next save, and until then a crash only repeats some posts. */
  save(): Promise<void> {
    this.#saving = this.#saving.then(async () => {
      const changes = this.#changes;
      if (this.#key === undefined || Object.keys(changes).length === 0) return;
      this.#changes = {};
      await this.#shelf.changeMarks(this.#key, changes).catch(() => {
        this.#changes = { ...changes, ...this.#changes };
      });
    });
    return this.#saving;
  }

  async #load(first: FilePost): Promise<void> {
    this.#key = digestOf(createHash('sha256').update(contentOf(first)));
    this.#stored = await this.#shelf.marks(this.#key);
    const counts = Object.entries(this.#stored).flatMap(([name, count]) => (name.startsWith('file-') ? [count] : []));
    this.#stops = [...new Set(counts)].sort((a, b) => b - a);
  }

  #take(piece: FilePost[]): void {
    this.#hash.update(piece.map(contentOf).join(''));
    this.#read += piece.length;
    const isAtStop = this.#stops.at(-1) === this.#read;
    if (isAtStop) this.#stops.pop();
    const name = `file-${digestOf(this.#hash.copy())}`;
    if (isAtStop && name in this.#stored) {
      this.skipped = this.#read;
      this.#held = [];
      this.#unsentMarks = [];
      return;
    }
    this.#held.push(piece);
    this.#unsentMarks.push({ name, count: this.#read });
    if (this.#read % LASTING_MARK_POSTS === 0) this.#stops = [];
  }

  #timeMark(): string {
    return `time-${digestOf(this.#hash.copy().update(`${this.skipped}`))}`;
  }
}
