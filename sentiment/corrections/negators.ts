/** Patterns for the words just before and just after a phrase. Words are in lower case, without apostrophes. */
export interface Negator {
  before?: string;
  after?: string;
  /** It holds a negator, but does not negate: "cannot help but", "isn't it". */
  affirms?: true;
}

const any = (words: string): string => `(?:${words.trim().replace(/\s+/g, '|').replaceAll('_', ' ')})`;

/** A negator, then words that may stand between it and the phrase, as in "not a very ...". */
function ahead(negators: string, fillers: string, space = ' '): Negator {
  return { before: `${any(negators)}(?:${space}${any(fillers)})*` };
}

const FRENCH_PRONOUNS = `(?: ${any('le la les l me m te t se s vous nous lui en y')})*`;

/** An underscore in a list is a space. */
export const NEGATORS: Record<string, Negator[]> = {
  en: [ahead('not no never isnt wasnt arent werent aint dont doesnt didnt hardly', 'a an the so very that really too')],
  es: [
    ahead(
      'no nunca jamás nada ni tampoco sin ningún ninguna',
      'es era fue son eran está estaba estuvo están parece me te se le lo la nos el un una muy tan para hay ha sido',
    ),
  ],
  pt: [
    ahead(
      'não nunca jamais nada nem sem nenhum nenhuma',
      'é era foi são está estava tá ficou achei parece me se o a um uma muito tão tem',
    ),
  ],
  fr: [
    ahead(
      'pas jamais guère aucun aucune sans ni rien_de',
      'un une le la de d très si trop vraiment tellement du_tout été',
    ),
    // Only a verb is negated by what follows it: "génial pas cher" is praise.
    { before: `${any('ne n')}${FRENCH_PRONOUNS}`, after: any('plus guère') },
    {
      before: `${any('ne n je j tu il elle on ça')}${FRENCH_PRONOUNS}`,
      after: `(?:${any('vraiment absolument toujours même')} )?${any('pas jamais')}`,
    },
  ],
  de: [
    ahead(
      'nicht kein(?:e[mnrs]?)? nie niemals kaum ohne',
      'so sehr ganz wirklich besonders gerade mehr zu der die das ein(?:e[mnr]?)?',
    ),
    { before: any('ich wir'), after: `(?:${any('es das ihn sie gar überhaupt wirklich')} )*${any('nicht nie')}` },
  ],
  it: [
    ahead(
      'non mai mica senza nessun[ao]? per_niente per_nulla',
      'è era sono stat[oa] sembra mi ti ci si lo la il un[ao]? molto così tanto proprio affatto poi più',
    ),
  ],
  ar: [ahead(`و?${any('لا لم لن ليس ليست مش مو مب غير ما مافي بدون')}`, 'هو هي كان كانت يكن تكن مرة')],
  ru: [
    ahead(
      'не нет ни без никогда_не',
      'очень так так(?:ой|ая|ое|ие) сам(?:ый|ая|ое) слишком совсем особо уж и был[аои]?',
    ),
  ],
  id: [
    ahead(
      'tidak tak tdk bukan belum kurang ga gak gk nggak ngga enggak tanpa',
      'terlalu begitu sangat terasa ada yang pernah',
    ),
  ],
  tr: [
    {
      after: `(?:${any('bir falan filan da de hiç pek')} )*${any(String.raw`değil\S* yok(?:tu|tur)? olma(?:dı|z|mış)\S* olmuyor\S* etm(?:iyor|em|ez|edi)\S*`)}`,
    },
  ],
  zh: [
    ahead(
      '不 没 沒 没有 沒有 并非 並非 毫无 毫無 算不上 谈不上 談不上 称不上 稱不上',
      '是 太 很 算 够 夠 会 會 怎么 怎麼 那么 那麼 这么 這麼 特别 特別 什么 什麼 一 个 個 部',
      '',
    ),
    { before: any('不得不 不能不 无不 無不 是不是 要不'), affirms: true },
  ],
  ja: [
    {
      after: `${any('では じゃ でも く くは くも し は も が とは言え とは思え とは思わ でき')}?${any('ない なかった なく なさそう ありません ません ねえ ねー')}`,
    },
    { after: `${any('じゃ では')}ない${any('か ですか')}`, affirms: true },
    { after: `${any('じゃ では')}ない${any('から かも')}` },
  ],
  ko: [
    ahead('안 못', '너무 그렇게'),
    { after: any(String.raw`않\S* 아[니닌님닙냐녔]\S* 없\S* 못[하해했함합]\S* [안못]_?[하해했함합돼되됨]\S*`) },
  ],
  th: [ahead('ไม่', 'ค่อย ได้ ใช่ น่า มี เคย', '')],
  hi: [
    { after: `(?:${any('तो भी ही बिल्कुल बिलकुल to toh bhi bilkul')} )*${any('नहीं नही मत nahi nahin nhi')}` },
    ahead('नहीं नही न मत बिना', 'है था बहुत इतना'),
  ],
};
