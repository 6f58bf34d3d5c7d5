import { bestOf, type Column, namedAs } from './column.ts';
import { isAboutSomethingElse } from './names.ts';

const TEXT_WORD = /^(?:text|tweets?|content|message|comments?|reviews?|body|posts?|status|caption|sentence|feedback)$/;
const OTHER_WORD =
  /^(?:name|location|address|city|country|bio|source|url|link|zone|timezone|reason|id|hashtags|mentions)$/;

function wordsPerValue({ values }: Column): number {
  // Scripts without spaces have about one word in two characters.
  const words = values.join(' ').match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{1,2}|\S*\p{L}\S*/gu);
  return (words?.length ?? 0) / Math.max(1, values.length);
}

function holdsWords(column: Column): boolean {
  return column.share('word', 'prose') >= 0.5;
}

export function chooseText(columns: readonly Column[], hasHeader: boolean): Column | undefined {
  const named = namedAs('text', columns);
  const usable = named.filter((column) => column.share('word', 'prose', 'label') >= 0.3);
  const byName = usable.find((column) => column.fill >= 0.5) ?? bestOf(usable, (column) => column.fill);
  if (byName) return byName;

  const worth = (column: Column): number => wordsPerValue(column) * column.fill * (0.25 + column.uniqueness);
  if (!hasHeader) return bestOf(columns.filter(holdsWords), worth);

  const rest = columns.filter((column) => !column.words.some((word) => OTHER_WORD.test(word)) && holdsWords(column));
  const hinted = rest.filter(
    (column) => column.words.some((word) => TEXT_WORD.test(word)) && wordsPerValue(column) >= 2,
  );
  const isOwn = (column: Column): boolean => !isAboutSomethingElse(column.name);
  const sentences = rest.filter((column) => isOwn(column) && wordsPerValue(column) >= 3);
  return (
    bestOf(hinted.filter(isOwn), worth) ??
    bestOf(hinted, worth) ??
    // An empty text column gives rejected rows, which is better than reading some other column in its place.
    named.find((column) => column.fill === 0 || column.key === 'text') ??
    bestOf(sentences, worth)
  );
}
