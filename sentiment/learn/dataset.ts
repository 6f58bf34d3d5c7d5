import { TagpulseError } from '../../core/base/errors.ts';
import type { LabelKind } from '../../core/settings/training-options.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { detectLanguage } from '../language/detect.ts';
import { type Example, type ExampleBatch, unlabelledNotes } from './example.ts';
import { appendWords, type Stems } from './features/words.ts';
import { IntList } from './int-list.ts';
import { interpretLabels, type Labelling } from './labels/interpret.ts';
import { LabelList } from './labels/label-list.ts';
import { widthOf } from './labels/target.ts';
import { type LanguageCounts, languagesOf } from './languages.ts';
import { TRAINING_LIMITS } from './limits.ts';
import { count } from './wording.ts';

export interface DatasetOptions {
  featureColumns: readonly string[];
  /** Whether any model of this data will stem. */
  stem: boolean;
  labelKind?: LabelKind;
  /** The name of the model that made the labels, if one did. */
  labelledBy?: string;
}

/** Labelled rows, with their texts kept only as hashes of words. */
export interface Dataset extends Labelling {
  /** The numbers of the rows that have a usable label. */
  usable: Int32Array;
  skipped: number;
  stems: Stems;
  columns: Array<{ name: string; cells: string[] }>;
  languages: string[] | null;
  labelledBy: string | undefined;
  wordsOf(row: number): Int32Array;
  cellsOf(row: number): string[];
}

export async function readDataset(batches: AsyncIterable<ExampleBatch>, options: DatasetOptions): Promise<Dataset> {
  const builder = new DatasetBuilder(options);
  let column = '';
  for await (const { examples, labelColumn } of batches) {
    column ||= labelColumn;
    for (const example of examples) builder.add(example);
  }
  return builder.finish(column);
}

function tooLarge(limit: string): TagpulseError {
  return new TagpulseError('too_large', `Training takes at most ${limit}. Train on a sample of the file.`);
}

class DatasetBuilder {
  readonly #options: DatasetOptions;
  readonly #tokens = new Tokens();
  readonly #words = new IntList();
  readonly #ends = new IntList();
  readonly #labels = new LabelList();
  readonly #stems: Stems = new Map();
  readonly #languages: LanguageCounts = { declared: new Map(), detected: new Map() };
  readonly #columns: Dataset['columns'];
  #unlabelled = 0;

  constructor(options: DatasetOptions) {
    this.#options = options;
    this.#columns = options.featureColumns.map((name) => ({ name, cells: [] }));
  }

  add({ text, lang, label, cells }: Example): void {
    if (!label) {
      this.#unlabelled++;
      return;
    }
    if (this.#ends.length >= TRAINING_LIMITS.rows) throw tooLarge(count(TRAINING_LIMITS.rows));
    if (this.#words.length >= TRAINING_LIMITS.words) throw tooLarge(count(TRAINING_LIMITS.words, 'word'));
    appendWords(tokenize(text, this.#tokens), this.#words, this.#options.stem ? this.#stems : undefined);
    this.#ends.push(this.#words.length);
    this.#labels.push(label);
    for (const [index, column] of this.#columns.entries()) column.cells.push(cells[index]);
    const declared = baseLanguage(lang ?? '');
    const language = declared ?? detectLanguage(this.#tokens);
    const counts = this.#languages[declared ? 'declared' : 'detected'];
    if (language) counts.set(language, (counts.get(language) ?? 0) + 1);
  }

  finish(labelColumn: string): Dataset {
    const { labelKind, labelledBy } = this.#options;
    const words = this.#words.view();
    const ends = this.#ends.view();
    const columns = this.#columns;
    const unlabelled = unlabelledNotes(this.#unlabelled, ends.length, labelledBy);
    const { target, values, notes } = interpretLabels(this.#labels, labelColumn, labelKind);
    const mostRows = Math.floor(TRAINING_LIMITS.tableCells / widthOf(target));
    if (ends.length > mostRows) throw tooLarge(`${count(mostRows)} with ${target.classes.length} classes`);
    const usable = ends.map((_, row) => row).filter((row) => !Number.isNaN(values[row]));
    return {
      target,
      values,
      notes: [...unlabelled, ...notes],
      usable,
      skipped: this.#unlabelled + ends.length - usable.length,
      stems: this.#stems,
      columns,
      languages: languagesOf(this.#languages, ends.length, words),
      labelledBy,
      wordsOf: (row) => words.subarray(row === 0 ? 0 : ends[row - 1], ends[row]),
      cellsOf: (row) => columns.map(({ cells }) => cells[row]),
    };
  }
}
