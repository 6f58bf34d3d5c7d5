import { tokenize } from '../../core/text/tokenize.ts';

// Model-labelled, because the training tweets predate most emoji. One face of strength 3 decides a plain sentence.
const EMOJI_BY_MOOD: Array<[mood: number, emoji: string]> = [
  [4, '😍🥰😻🤩🥳😊😁😃😄😀☺😘❤♥♡❣💕💖💗💓💞💘💝💙💚💛💜🧡🤍🤎🩷🩵🫶❤️‍🔥'],
  [3, '👍👏🙌🎉🎊🤗😇😋😎😚😙😗😺😸😽🙂😆👌💐🏆🥇🌟💟🥂🍾💯'],
  [2, '😉😌😜😝😛🤪🤠💪✨🌈🌹🌸🌺🌻🌼🌷🌞⭐🎁🎂🎈💃🕺💋✌🤘🤙🤝🖤😂🤣😹'],
  [1, '🔥🙏😅😏🤭🥹☀🎶🍀👑🚀🍻🤞✅💫🎄'],
  [-1, '😳😬😶🤔🤨🙃😴😪🥱😮‍💨🥴🫠❌🚫⛔⚠📉😱🤡😵🥶'],
  [-2, '😐😑😭😓😷🤷😨😧😦🤥🥀'],
  [-3, '🙄😕🫤😟😥😰😣😖😫😩😔🙁😿😾🤒🤕🤦🤦‍♀️🤦‍♂️💩💢'],
  [-4, '😡😠🤬👿😤😒😞😢☹💔👎🖕🤮🤢'],
];

const EMOJI_MOODS = new Map<number, number>();
for (const [mood, emoji] of EMOJI_BY_MOOD) {
  const tokens = tokenize(emoji);
  for (const hash of tokens.hashes.subarray(0, tokens.count)) EMOJI_MOODS.set(hash, mood);
}

export function emojiMood(hash: number): number {
  return EMOJI_MOODS.get(hash) ?? 0;
}

const EMOTICONS_BY_MOOD: Array<[mood: number, pattern: RegExp]> = [
  [3, /[:=][-']?[)\]]+|[:=]-?D+|<3+|\^[_.-]*\^|\(-?:(?!\S)/],
  [2, /;-?(?:\)+|D+)|:-?\*/],
  [1, /[:;=]-?[Pp]+/],
  [-2, /[:=]-?[/\\|]+(?!\S)|-[_.]+-|>[_.]<|:-?[Ss]/],
  // Russian leaves out the eyes.
  [2, /(?<=[а-яёА-ЯЁ][ .!?]?)(?<!\([^()]{0,200})\)+/],
  [-4, /[:=;]['’,]?-?[([]+|<\/3+|\)-?:(?<!\S\)-?:)(?!\S)/],
  [-3, /(?<=[а-яёА-ЯЁ][ .!?]?)\(+(?!\S)(?![^()]{0,200}\))/],
];
const EMOTICON = new RegExp(`(?:${EMOTICONS_BY_MOOD.map(([, { source }]) => `(${source})`).join('|')})(?!\\w)`, 'y');

/** A quick test that spares most marks the pattern. `next` is the code after this one. */
export function mayOpenEmoticon(code: number, next: number): boolean {
  // A bracket, or one of : ; < = > - ^ before more.
  if (code === 0x28 || code === 0x29) return true;
  return next > 0x20 && ((code >= 0x3a && code <= 0x3e) || code === 0x2d || code === 0x5e);
}

export function emoticonAt(text: string, start: number): { mood: number; end: number } | undefined {
  EMOTICON.lastIndex = start;
  const match = EMOTICON.exec(text);
  if (!match) return undefined;
  return { mood: EMOTICONS_BY_MOOD[match.indexOf(match[0], 1) - 1][0], end: EMOTICON.lastIndex };
}
