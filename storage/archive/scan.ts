import type { DuckDBListValue, DuckDBVector } from '@duckdb/node-api';
import type { ScannedPost } from '../../core/ports/archive.ts';
import { SENTIMENTS, type Sentiment } from '../../core/ports/scorer.ts';
import { literalList } from './columns.ts';
import type { Engine, Statement } from './engine.ts';

// The driver drops a byte-order mark at the start of a string, so each string gets a space in front.
const SCANNED = {
  id: "' ' || id",
  time: 'epoch_ms(time)::DOUBLE',
  text: "' ' || text",
  textExpired: 'text IS NULL',
  score: 'score',
  sentiment: `list_position(${literalList(SENTIMENTS)}, sentiment)`,
  author: "' ' || author",
  lang: 'lang',
  hashtags: 'hashtags',
  isRepost: 'isRepost',
  source: 'source',
} satisfies Record<keyof ScannedPost, string>;

type Vectors = Record<keyof ScannedPost, DuckDBVector>;

/** Decoding a string costs more than matching it, and of most posts only the text is needed. */
class LazyPost implements ScannedPost {
  readonly #vectors: Vectors;
  readonly #row: number;

  constructor(vectors: Vectors, row: number) {
    this.#vectors = vectors;
    this.#row = row;
  }

  get id(): string {
    return this.#read<string>(this.#vectors.id)?.slice(1) as string;
  }
  get time(): number {
    return this.#read(this.#vectors.time) as number;
  }
  get text(): string {
    return this.#read<string>(this.#vectors.text)?.slice(1) ?? '';
  }
  get textExpired(): boolean {
    return this.#read(this.#vectors.textExpired) as boolean;
  }
  get score(): number | null {
    return this.#read(this.#vectors.score) ?? null;
  }
  get sentiment(): Sentiment | null {
    const position = this.#read<number>(this.#vectors.sentiment);
    return position ? SENTIMENTS[position - 1] : null;
  }
  get author(): string | undefined {
    return this.#read<string>(this.#vectors.author)?.slice(1);
  }
  get lang(): string | undefined {
    return this.#read(this.#vectors.lang);
  }
  get hashtags(): string[] | undefined {
    return this.#read<DuckDBListValue>(this.#vectors.hashtags)?.items as string[] | undefined;
  }
  get isRepost(): boolean | undefined {
    return this.#read(this.#vectors.isRepost);
  }
  get source(): string | undefined {
    return this.#read(this.#vectors.source);
  }

  #read<Value>(vector: DuckDBVector): Value | undefined {
    return (vector.getItem(this.#row) ?? undefined) as Value | undefined;
  }
}

/** `source.sql` is what follows FROM. The event loop gets a turn between batches. */
export async function* scanPosts(engine: Engine, source: Statement): AsyncGenerator<ScannedPost[]> {
  const sql = `SELECT ${Object.values(SCANNED).join(', ')} FROM ${source.sql}`;
  for await (const chunk of engine.chunks({ ...source, sql })) {
    const entries = Object.keys(SCANNED).map((name, index) => [name, chunk.getColumnVector(index)]);
    const vectors = Object.fromEntries(entries) as Vectors;
    yield Array.from({ length: chunk.rowCount }, (_, row) => new LazyPost(vectors, row));
  }
}
