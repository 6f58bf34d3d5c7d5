import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Papa from 'papaparse';
import { SENTIMENTS, type Sentiment } from '../../core/ports/scorer.ts';

export interface LabelledText {
  text: string;
  label: Sentiment;
}

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' };

function labelled(rows: Array<[text: string | undefined, label: string | undefined]>): LabelledText[] {
  return rows.flatMap(([text, name]) => {
    const label = SENTIMENTS.find((each) => each === name);
    return text && label ? [{ text: text.replace(/&(?:amp|lt|gt|quot);/g, (entity) => ENTITIES[entity]), label }] : [];
  });
}

function readCsv(path: string): Array<Record<string, string | undefined>> {
  return Papa.parse<Record<string, string>>(readFileSync(path, 'utf8'), { header: true }).data;
}

function unescapeSemEval(text: string): string {
  return text
    .replace(/\\u([\da-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    .replaceAll('\\"', '"');
}

/** By file name, such as `2016test`. A tweet that is in several files stays in the first. */
export function readSemEval(dataDir: string): Map<string, LabelledText[]> {
  const dir = join(dataDir, 'labelled/semeval');
  const seen = new Set<string>();
  const sets = new Map<string, LabelledText[]>();
  for (const file of readdirSync(dir).sort()) {
    const rows = readFileSync(join(dir, file), 'utf8')
      .split('\n')
      .map((line) => line.split('\t'))
      .filter(([id, , text]) => text && !seen.has(id) && seen.add(id));
    const name = file.replace(/^twitter-|-A\.tsv$/g, '');
    sets.set(name, labelled(rows.map(([, label, text]) => [unescapeSemEval(text), label])));
  }
  return sets;
}

export function readSentiment140(dataDir: string): LabelledText[] {
  const csv = gunzipSync(readFileSync(join(dataDir, 'labelled/sentiment140-1500k.csv.gz'))).toString();
  const { data } = Papa.parse<string[]>(csv, { delimiter: ',' });
  // This copy spells mentions and links as words.
  return labelled(
    data.map(([label, text]) => [text?.replace(/USER|URL/g, ' '), label === '0' ? 'negative' : 'positive']),
  );
}

export function readKaggle(dataDir: string): LabelledText[] {
  return labelled(readCsv(join(dataDir, 'labelled/kaggle-extraction.csv')).map((row) => [row.text, row.sentiment]));
}

export function readSelfDriving(dataDir: string): LabelledText[] {
  const byStars = [undefined, 'negative', 'negative', 'neutral', 'positive', 'positive'];
  const rows = readCsv(join(dataDir, 'labelled/self-driving.csv'));
  return labelled(rows.map((row) => [row.text, byStars[Number(row.sentiment)]]));
}

/** For measuring only: its licence rules out training the shipped model on it. */
export function readAirline(dataDir: string): LabelledText[] {
  return labelled(readCsv(join(dataDir, 'replay/airline.csv')).map((row) => [row.text, row.airline_sentiment]));
}
