import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { mainScript } from './scripts.ts';
import { DETECTOR_PATH, POINTS_IN_A_NAT, WordEvidence } from './word-evidence.ts';

/** A word or two are in a language only if it leads the script's usual one, and every other, by these. */
const FEW_WORDS = 2;
const LEAD_OVER_USUAL = 3 * POINTS_IN_A_NAT;
const LEAD_OVER_NEXT = 1.1 * POINTS_IN_A_NAT;

let evidence: WordEvidence | undefined;

function detect(tokens: Tokens, among?: readonly string[]): string | undefined {
  evidence ??= new WordEvidence(readFileSync(packageUrl(DETECTOR_PATH)));
  if (among === undefined && evidence.isPlainlyEnglish(tokens)) return 'en';
  const script = mainScript(tokens);
  if (!script) return undefined;
  const candidates = evidence.candidates.get(script.name);
  if (!candidates) return script.lang === 'zh' && among?.includes('zh') === false ? 'ja' : script.lang;

  const words = evidence.weigh(tokens, script, candidates);
  const { points } = evidence;
  const { langs } = candidates;
  let best = -1;
  let next = -Infinity;
  for (let at = 0; at < langs.length; at++) {
    if (among?.includes(langs[at]) === false) continue;
    if (best >= 0) next = Math.max(next, Math.min(points[at], points[best]));
    if (best < 0 || points[at] > points[best]) best = at;
  }
  if (best < 0) return undefined;
  if (among !== undefined || words > FEW_WORDS) return langs[best];
  const isClear = points[best] - next >= LEAD_OVER_NEXT && (best === 0 || points[best] - points[0] >= LEAD_OVER_USUAL);
  // Whatever a short word in another script is, it is not English.
  return isClear ? langs[best] : script.lang === 'en' ? undefined : script.lang;
}

/**
 * The ISO 639 code of the language that a text is written in, or undefined if it is too short to tell.
 * With `among`, the codes that a post declares, it is one of those: the first, if the text does not decide.
 */
export function detectLanguage(tokens: Tokens, among?: readonly string[]): string | undefined {
  const declared = among?.flatMap((code) => baseLanguage(code) ?? []);
  if (!declared?.length) return detect(tokens);
  const found = detect(tokens, declared);
  return found !== undefined && declared.includes(found) ? found : declared[0];
}
