import { TagpulseError } from '../core/base/errors.ts';
import type { Correction } from '../core/ports/scorer.ts';
import { SCORING_LIMITS } from '../core/wire/scoring.ts';
import { openText } from '../producer/files/bytes/text-source.ts';
import { CsvParser } from '../producer/files/csv/csv-parser.ts';
import { isDecoration } from '../producer/files/grid.ts';
import { filledCells } from '../producer/files/header.ts';
import { openInput } from '../producer/files/input.ts';
import { looksLikeJson } from '../producer/files/json/detect-json.ts';
import { type JsonItem, JsonParser } from '../producer/files/json/json-parser.ts';
import { fileError, quote, type Row } from '../producer/files/table.ts';
import { sentimentOfWord } from '../sentiment/learn/labels/sentiment-scales.ts';
import { phraseId, phraseProblem } from '../sentiment/phrase.ts';

const SEPARATORS = [',', '\t', ';', '|'];

interface Entry {
  line: number;
  phrase?: unknown;
  label?: unknown;
  problem?: string;
}

const keyOf = (cell: string): string => cell.trim().toLowerCase();

function jsonEntries(text: string): Entry[] {
  const items: JsonItem[] = [];
  new JsonParser().parse(text, true, items);
  return items.map(({ line, value, problem }) => ({ ...(value as object), line, problem }));
}

/** The rows by the separator that leaves the most labels in cells of their own. */
function csvRows(text: string): Row[] {
  const readings = SEPARATORS.map((separator) => {
    const rows: Row[] = [];
    new CsvParser({ separator, hasQuoting: true, isPadded: false, width: 0 }).parse(text, true, rows);
    const isLabel = (cell: string): boolean => keyOf(cell) === 'label' || sentimentOfWord(keyOf(cell)) !== undefined;
    return { rows, labels: rows.filter(({ cells }) => cells.some(isLabel)).length };
  });
  const { rows } = readings.reduce((best, reading) => (reading.labels > best.labels ? reading : best));
  return rows.filter(({ cells, raw, problem }) => problem || (filledCells(cells).length > 0 && !isDecoration(raw)));
}

function csvEntries(text: string): Entry[] {
  const rows = csvRows(text);
  const isHeader = ({ cells }: Row): boolean => ['phrase', 'label'].every((name) => cells.map(keyOf).includes(name));
  const headerAt = rows.findIndex(isHeader);
  const names = rows[headerAt]?.cells.map(keyOf) ?? ['phrase', 'label'];
  // Above a header stands a title, unless it ends in a label: then two files were joined.
  const isTitle = ({ cells }: Row, at: number): boolean => at < headerAt && !sentimentOfWord(keyOf(cells[1] ?? ''));
  return rows
    .filter((row, at) => !isHeader(row) && !isTitle(row, at))
    .map(({ line, cells, problem }) => {
      const isTooWide = filledCells(cells.slice(names.length)).length > 0;
      return {
        line,
        phrase: cells[names.indexOf('phrase')],
        label: cells[names.indexOf('label')],
        problem: problem ?? (isTooWide ? 'it has too many columns. Quote a phrase that holds a comma' : undefined),
      };
    });
}

function toCorrection({ line, phrase, label, problem }: Entry): Correction {
  const refusal = (reason: string): TagpulseError => fileError(`line ${line}: ${reason}`);
  if (problem) throw refusal(problem);
  if (typeof phrase !== 'string' || typeof label !== 'string' || label.trim() === '') {
    throw refusal('a correction needs a "phrase" and a "label"');
  }
  const sentiment = sentimentOfWord(keyOf(label));
  if (!sentiment) throw refusal(`the label ${quote(label)} is not negative, neutral or positive`);
  const flaw = phraseProblem(phrase.trim());
  if (flaw) throw refusal(flaw);
  return { phrase: phrase.trim(), label: sentiment };
}

/** Reads a JSON array, JSON Lines or a CSV of phrase and label. As in the service, a phrase's last label holds. */
export async function readCorrections(path: string): Promise<Correction[]> {
  const input = await openInput(path);
  try {
    const { head, isAllInHead } = await openText(input, undefined, () => {});
    if (!isAllInHead) throw fileError('it is larger than 1 MB');
    const isJson = looksLikeJson(head) || /^\s*\[\s*\]\s*$/.test(head);
    const byId = new Map<string, Correction>();
    for (const entry of isJson ? jsonEntries(head) : csvEntries(head)) {
      const correction = toCorrection(entry);
      const id = phraseId(correction.phrase);
      byId.delete(id);
      if (byId.set(id, correction).size > SCORING_LIMITS.corrections) {
        throw fileError(`line ${entry.line}: there can be at most ${SCORING_LIMITS.corrections} corrections`);
      }
    }
    return [...byId.values()];
  } catch (error) {
    if (!(error instanceof TagpulseError)) throw error;
    throw fileError(`Cannot read the corrections in ${input.name}: ${error.message}`, error);
  } finally {
    await input.close();
  }
}
