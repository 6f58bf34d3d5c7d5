import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvLine } from '../../core/csv/csv-line.ts';
import { readDataset } from '../../sentiment/learn/dataset.ts';
import { seededRandom } from '../../sentiment/learn/shuffle.ts';

const MOODS = {
  negative: ['awful', 'broken', 'rude', 'filthy'],
  neutral: ['scheduled', 'listed', 'numbered', 'painted'],
  positive: ['lovely', 'superb', 'friendly', 'spotless'],
};
const TOPICS = { travel: ['tram', 'ferry', 'coach'], food: ['soup', 'bread', 'salad'] };

/** Made-up posts whose mood and topic each show in one word, and whose likes follow the followers. */
export function labelledRows(count, moods = Object.keys(MOODS)) {
  const random = seededRandom(count);
  const pick = (items) => items[Math.floor(random() * items.length)];
  return Array.from({ length: count }, (_, index) => {
    const sentiment = moods[index % moods.length];
    const topic = pick(Object.keys(TOPICS));
    const followers = Math.floor(random() * 5000);
    const text = `the ${pick(TOPICS[topic])} at stop ${index} was ${pick(MOODS[sentiment])}`;
    return { text, sentiment, topic, followers, likes: Math.round(followers / 50) };
  });
}

export function csvOf(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map(csvLine).join('');
}

export function writeCsv(dir, name, rows) {
  const path = join(dir, name);
  writeFileSync(path, csvOf(rows));
  return path;
}

export async function* batchOf(rows, labelColumn, featureColumns = []) {
  const examples = rows.map((row) => ({
    text: row.text,
    lang: row.lang,
    label: String(row[labelColumn] ?? ''),
    cells: featureColumns.map((name) => String(row[name])),
  }));
  yield { examples, labelColumn };
}

export function datasetOf(rows, labelColumn = 'sentiment', { featureColumns = [], ...options } = {}) {
  return readDataset(batchOf(rows, labelColumn, featureColumns), { featureColumns, stem: true, ...options });
}

export function noProgress() {}
