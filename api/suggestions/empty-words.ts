import { ENGLISH_FILLER, OTHER_FILLER } from '../../stories/filler.ts';
import { plainOf } from './word-forms.ts';

/** Model-written. Months pass for names, and where there are no capitals nothing else tells a name from a common word. */
const COMMON_WORDS = `
  january february march april june july august september october november december
  大家 自己 一起 一定 一下 可以 什么 怎么 今天 现在 已经 因为 所以 但是 如果 知道 觉得 时候 非常 希望
  今日 明日 昨日 自分 時間 本当 最近 今年
  아니 생각 지금 그렇 이렇 어떻 하나 하고 사람 우리 같은 없는 좋아 이제 계속
  الله اليوم انت انه يعني حتى غير هل قبل كان ليس
  เหมือน เรื่อง สามารถ สำหรับ ตั้งแต่ ได้ที่ วันนี้ ตอนนี้ เท่านั้น`;

const EMPTY_WORDS = new Set([...ENGLISH_FILLER, ...OTHER_FILLER, ...COMMON_WORDS.trim().split(/\s+/)].map(plainOf));

export function saysSomething(word: string): boolean {
  const plain = plainOf(word);
  return plain.length > 1 && !EMPTY_WORDS.has(plain);
}

/** What anonymised files put in place of handles and links. */
export function isPlaceholder(term: string): boolean {
  return /^@?(?:user|url|link|handle|mention|hashtag)$/.test(term);
}
