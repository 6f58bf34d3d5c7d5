const FIRST_SYLLABLE = 0xac00;
const FINALS = 28;

/** A class of all the syllables that end in these finals, by their numbers in Unicode. 0 is none. */
function endingIn(...finals: number[]): string {
  const codes = finals.flatMap((final) => Array.from({ length: 399 }, (_, at) => FIRST_SYLLABLE + at * FINALS + final));
  return `[${String.fromCharCode(...codes)}]`;
}

function oneOf(words: string): string {
  return `(?:${words.trim().replace(/\s+/g, '|')})`;
}

// Many particles have one form after a vowel and another after a consonant, which tells 사과 from 사 + 과.
// After Latin letters and digits either may follow, as the sound decides.
const afterVowel = (words: string): string => `(?<=[^가-힣]|${endingIn(0)})${oneOf(words)}`;
const afterVowelOrL = (words: string): string => `(?<=[^가-힣]|${endingIn(0, 8)})${oneOf(words)}`;
const afterConsonant = (words: string): string => `(?<!${endingIn(0)})${oneOf(words)}`;

const TITLE_AND_PLURAL = '(?:님|씨)?들?';
/** Particles that others may follow, as in 에서부터는. */
const INNER_PARTICLE = oneOf(`
  에 에서 에게 에게서 한테 한테서 께 께서 에다 에다가 하고 만 까지 부터 조차 마저 밖에 뿐 보다 처럼 같이 만큼 마다 대로 끼리
  때문 땜에 따위 치고 말고 쯤 씩 ${afterVowel('와 랑')} ${afterConsonant('과 이랑 으로 으로서 으로써')} ${afterVowelOrL('로 로서 로써')}`);
const LAST_PARTICLE = oneOf(`
  의 도 엔 에선 에겐 한텐 보단 까진 부턴 ${afterVowel('가 는 를 는커녕')} ${afterConsonant('이 은 을 은커녕 으론')} ${afterVowelOrL('론')}`);
const PARTICLES = `${TITLE_AND_PLURAL}${INNER_PARTICLE}{0,3}${LAST_PARTICLE}?`;

/** Endings that follow both 이 (to be) and 하 (to do). */
const VERB_ENDING = oneOf(`
  다 다[가고는니며면] 다니까 고 고[도는] 구 구나 군 네 니 니까 냐 냐고 지 지[만도는] 죠 며 면 면서 나 든 든[지가] 던 던[데가] 더라 더라[고도]
  더니 더군 라[는단][걸거것건게] 라 라[고도는서면며니] 라던[데가] 라든[지가] 란 래 거나 거든 기 기[도는에만를가] 긴 길래 잖아 자 세요 시[가-힣]+ 신 신[가데] 십니[다까] 므로`);
/** After a vowel 이 may be left out, but a lone 구, 기, 자 and the like more often make another noun (소비자). */
const TO_BE = oneOf(`
  이${VERB_ENDING} ${afterVowel(`(?!시|[구군기자신지면고]$)${VERB_ENDING} 야 예요 에요 여서 여도 야말로`)}
  이야 이야말로 이에요 이예요 이어[서도야] 이요 입니[다까당] 임 인[데가지걸듯] 인[가지]는 인지도 일[까듯걸지] 일수록 일[텐건]데 인[거것건게][가-힣]*`);
/** 하다, 되다 and their kin make a verb or adjective of the word: 추천합니다, 걱정돼요, 사랑스러운. */
const AS_VERB = oneOf(`
  하[고지는면게][가-힣]+ 해야[가-힣]+
  (?:하|되|시키|스럽|답|같|드리)(?:${VERB_ENDING}|게|게[도는]|는|는[데지가게거것건]|도록|려[고구는면]|러|느라|길|여|어|어[서도야]|습니[다까]|은|은데|아|아서)
  [한된] [한된][데가지듯] [한된][다거것건게][가-힣]* [할될] [할될][까게래듯수지때거것][가-힣]* [함됨] [합됩]니[다까당] 합시다 드립니다 드려
  [해돼] [해돼][서도야라] [해돼][주줘줄준봐보봄본볼지져진][가-힣]* 스런 스러[운워움][가-힣]*`);
/** Only a verb's stem or tense ends in ㄶ, ㅀ, ㅆ or ㅎ, so all that follows is its ending: 맛있어요, 추천했습니다. */
const AFTER_VERB_STEM = `(?:(?<=없|${endingIn(6, 15, 20, 27)})|${oneOf('이었 이였 였 이겠 겠 했 하였 하겠 하셨 됐 되었 되겠 같았 해[줬봤졌] 스러웠')})[가-힣]*`;

const ANY_ENDING = new RegExp(
  `(?:${PARTICLES}(?:${TO_BE}|${AS_VERB})?[요용]?|${TITLE_AND_PLURAL}${AFTER_VERB_STEM})$`,
  'y',
);
/** One syllable and one more make many other words (사랑, 바다, 이해), so fewer endings count. */
const SHORT_ENDING = new RegExp(`(?:[이가은는을를의에엔도만과와로들]|${AFTER_VERB_STEM})$`, 'y');

function matchesAt(pattern: RegExp, word: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(word);
}

const MAX_ENDING = 10;

function isSyllable(code: number): boolean {
  return code >= FIRST_SYLLABLE && code <= 0xd7a3;
}

/** The starts of a word that pass `isWanted` and are followed only by Korean particles and endings. */
export function koreanStems(word: string, isWanted: (stem: string) => boolean): string[] {
  const stems: string[] = [];
  const shortest = Math.max(1, word.length - MAX_ENDING);
  for (let at = word.length - 1; at >= shortest && isSyllable(word.charCodeAt(at)); at--) {
    const stem = word.slice(0, at);
    if (!isWanted(stem) || !matchesAt(ANY_ENDING, word, at)) continue;
    const isShort = word.length === 2 && isSyllable(word.charCodeAt(0));
    if (!isShort || matchesAt(SHORT_ENDING, word, at)) stems.push(stem);
  }
  return stems;
}
