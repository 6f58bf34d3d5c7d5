import type { Matches } from '../../core/archive/matches.ts';
import { SCORE_SCALE, SENTIMENTS } from '../../core/ports/scorer.ts';
import { literal } from './columns.ts';
import { perFile } from './row-sql.ts';

// Scores toward a tag enter a query as a constant, as its rows do (see row-sql.ts). DuckDB cannot index a long string
// or blob in constant time, so this one is a list, with a short string for each block of rows. For each row that has
// such a score, that string holds a character for the row's place in the block, and the digits of the verdict's code.

const BLOCK_ROWS = 64;
/** The character after `9`. */
const FIRST_PLACE = 58;
const CODE_DIGITS = 5;

/** One file's scores toward one tag. */
export interface TowardScores {
  matches: Matches;
  series: number;
}

interface File {
  segment: { rows: number };
  toward?: TowardScores;
}

/** The expression for the string of a row's block. */
export function blockSql(files: readonly File[]): string {
  let blockCount = 0;
  const texts = files.map(({ segment, toward }) => {
    if (!toward?.matches.hasToward(toward.series)) return undefined;
    const blocks = Array.from({ length: Math.ceil(segment.rows / BLOCK_ROWS) }, (): string[] => []);
    toward.matches.forEachRow(toward.series, (row, code) => {
      if (code === 0) return;
      const place = String.fromCharCode(FIRST_PLACE + (row % BLOCK_ROWS));
      blocks[Math.floor(row / BLOCK_ROWS)].push(place + String(code).padStart(CODE_DIGITS, '0'));
    });
    blockCount += blocks.length;
    return { first: blockCount - blocks.length, text: blocks.map((block) => block.join('')).join() };
  });
  if (blockCount === 0) return 'NULL::VARCHAR';
  // As a plain constant, the list would be copied for every 2,048 rows.
  const all = literal(texts.flatMap((each) => each?.text ?? []).join());
  const list = `(SELECT string_split(blocks, ',') FROM (SELECT ${all} AS blocks))`;
  // A file without any points past the list's end, which gives null.
  const first = perFile(texts.map((each) => each?.first ?? blockCount));
  return `${list}[${first} + file_row_number // ${BLOCK_ROWS} + 1]`;
}

/**
 * Something to select from: the rows of `select`, with the tag's `score` and `sentiment`, and `TOWARD_FIELDS`.
 * It must give `file_row_number`, and `blockSql` as `block`. `tag` is the expression for the tag's id.
 */
export function withTagScores(select: string, tag: string): string {
  const place = `nullif(instr(block, chr(${FIRST_PLACE} + (file_row_number % ${BLOCK_ROWS})::INTEGER)), 0)`;
  const coded = `SELECT * EXCLUDE (block), substring(block, ${place} + 1, ${CODE_DIGITS})::INTEGER - 1 AS code
    FROM (${select})`;
  const labels = SENTIMENTS.map((label, index) => `WHEN ${index} THEN '${label}'`).join(' ');
  const ifToward = (value: string): string => `if(code IS NULL, NULL, ${value})`;
  // The inverse of `encodeVerdict`.
  return `(SELECT * EXCLUDE (code) REPLACE (
      coalesce((code // 3 - ${SCORE_SCALE}) / ${SCORE_SCALE}, score) AS score,
      CASE code % 3 ${labels} ELSE sentiment END AS sentiment),
    ${ifToward(tag)} AS scoredToward, ${ifToward('coded.score')} AS postScore,
    ${ifToward('coded.sentiment')} AS postSentiment
    FROM (${coded}) coded)`;
}
