import { hasNothingToScore } from '../../../core/text/nothing-to-score.ts';
import { isTitleFiller } from '../cells/post-text.ts';
import { bestOf, type Column, namedAs } from './column.ts';
import { ANSWER, namesOwn, namesText, POST, TEXT } from './names.ts';
import { shareOf } from './shapes.ts';

const TITLE = /^(?:title|headline|subject|heading)$/;
/** Names of a post's text in some tools, and of an author's or a product's blurb in others. */
const BLURB = /^(?:description|desc|snippet|summary|excerpt)$/;
const OTHER_WORD =
  /^(?:name|location|address|city|country|bio|source|url|link|zone|timezone|reason|id|hashtags|mentions|type|category|keywords|keyphrases|tags|image|alt|ocr|agent|date|time|language|flair)$/;

/** What a site shows around a post, and scrapers save as its text: a picture's description, or the line of its author. */
const PAGE_FURNITURE =
  /^(?:Photo|Video) (?:shared )?by .+ (?:on|in) |^May be an? (?:image|graphic|meme) |^.+\s@\w+\s·\s.{1,14}$/;

function wordsPerValue({ values }: Column): number {
  // Scripts without spaces have about one word in two characters.
  const words = values.join(' ').match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{1,2}|\S*\p{L}\S*/gu);
  return (words?.length ?? 0) / Math.max(1, values.length);
}

function worth(column: Column): number {
  return wordsPerValue(column) * column.fill * (0.25 + column.uniqueness);
}

function holdsWords(column: Column): boolean {
  return column.share('word', 'prose') >= 0.5;
}

function isCategory(column: Column): boolean {
  return (
    column.values.length >= 4 && column.distinct <= Math.min(20, column.values.length / 2) && column.meanLength < 40
  );
}

function isMarkedUp(column: Column): boolean {
  return column.says(/^(?:html|rendered|display)$/);
}

/** The columns whose names say that they are a post's text and whose values agree, the likeliest first. */
function namedTexts(columns: readonly Column[]): Column[] {
  const usable = columns.filter((column) => namesText(column.words) && column.share('word', 'prose', 'label') >= 0.3);
  const listed = namedAs('text', usable);
  const others = usable.filter((column) => !listed.includes(column) && (column.isOwn || column.words[0] === 'reply'));
  const ranked = [...listed, ...others.sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || worth(b) - worth(a))];
  return [...ranked.filter((column) => !isMarkedUp(column)), ...ranked.filter(isMarkedUp)];
}

/** Whether `column` repeats what several rows answer, or sorts them, while `rival` has what each row says. */
function givesWayTo(rival: Column, column: Column): boolean {
  if (rival.fill < 0.5 || isMarkedUp(rival) || !holdsWords(rival)) return false;
  if (column.values.length >= 4 && column.uniqueness <= rival.uniqueness / 2) return true;
  const isAnswerToIt = rival.says(/^comment$/) && !column.says(ANSWER) && !isCategory(rival);
  return isAnswerToIt && (column.says(POST) || column.key === 'selftext' || column.uniqueness < rival.uniqueness * 0.9);
}

function isTitle(column: Column): boolean {
  return namesOwn(TITLE, column.words);
}

/** The main text of each row. It may be an empty column, if nothing but its name says where the text belongs. */
export function chooseText(all: readonly Column[], hasHeader: boolean): Column | undefined {
  const columns = all.filter((column) => column.shareMatching(PAGE_FURNITURE) < 0.8);
  if (!hasHeader) return bestOf(columns.filter(holdsWords), worth);
  const plausible = columns.filter((column) => !column.says(OTHER_WORD));
  const worded = plausible.filter((column) => holdsWords(column) && !isCategory(column));
  const hinted = worded.filter(
    (column) => (column.says(TEXT) || column.says(BLURB)) && !column.says(TITLE) && wordsPerValue(column) >= 2,
  );
  const byHint = bestOf(
    hinted.filter((column) => column.isOwn),
    worth,
  );

  const named = namedTexts(columns);
  const plain = named.filter((column) => !isMarkedUp(column));
  const byName =
    plain.find((column) => column.fill >= 0.5) ??
    bestOf(named, (column) => column.fill + (isMarkedUp(column) ? -0.5 : 0));
  if (byName) {
    const rivals = isCategory(byName) && !byName.says(/^(?:text|tweet)$/) && byHint ? [...named, byHint] : named;
    return rivals.find((rival) => rival !== byName && givesWayTo(rival, byName)) ?? byName;
  }

  const isMeantForText = (column: Column): boolean => namesText(column.words) || column.says(/^(?:text|sentence)$/);
  const unfilled = plausible.filter((column) => column.fill === 0 && column.isOwn && isMeantForText(column));
  const titles = worded.filter(isTitle);
  const sentences = worded.filter((column) => column.isOwn && wordsPerValue(column) >= 3);
  return (
    byHint ??
    bestOf(hinted, worth) ??
    // Reading some other column in an empty one's place would be worse than reading nothing.
    namedAs('text', unfilled)[0] ??
    unfilled[0] ??
    columns.find((column) => column.key === 'text') ??
    bestOf([...titles, ...sentences], worth)
  );
}

/** A title that stays the same while the text changes is that of the thread, video or product. */
function isOwnTitle(title: Column, body: Column): boolean {
  const rows = title.cells.flatMap((cell, row) =>
    cell === '' || isTitleFiller(cell) ? [] : [[cell, body.cells[row]]],
  );
  // Only a post's own title can stand without a body, however many daily threads share theirs.
  const alone = rows.filter(([, text]) => hasNothingToScore(text)).map(([cell]) => cell);
  if (new Set(alone).size >= Math.max(3, alone.length * 0.9, new Set(title.values).size * 0.3)) {
    const answered = new Set(rows.filter(([, text]) => !hasNothingToScore(text)).map(([cell]) => cell));
    if (shareOf(alone, (cell) => answered.has(cell)) < 0.1) return true;
  }
  const pairs = [...new Map(rows.map((pair) => [pair.join('\n'), pair])).values()];
  const titles = pairs.map(([cell]) => cell).filter((cell) => !hasNothingToScore(cell));
  const repeats = shareOf(titles, (cell, at) => cell === titles[at - 1]);
  // Reviewers choose the same few titles, but not one after another.
  return repeats < 0.2 && new Set(titles).size >= titles.length * (repeats < 0.1 ? 0.4 : 0.7);
}

/** All the columns that make up the text, in order: the row's own title, a body of other rows, and `body` itself. */
export function completeText(body: Column, others: readonly Column[]): Column[] {
  const kind = body.words.find((word) => ANSWER.test(word));
  const isSummary = (column: Column): boolean =>
    column.key === 'summary' && column.meanLength < Math.min(60, body.meanLength / 2);
  const isOfParent = (column: Column): boolean =>
    column.says(/^(?:video|article|item)$/)
      ? !body.says(BLURB) && !body.says(POST)
      : kind !== undefined && column.says(POST);
  const title = [...others.filter(isTitle), ...others.filter(isSummary)].find(
    (column) => !isTitle(body) && holdsWords(column) && !isOfParent(column) && isOwnTitle(column, body),
  );
  const standIn = namedTexts(others).find((column) => column.standsInFor(body) && holdsWords(column));
  return [title, standIn, body].filter((column) => column !== undefined);
}
