import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import { NOT_FOUND, rarityOf, type Vocabulary } from './vocabulary.ts';

const LOWER_CASE = 0x20;
const MAX_STRETCHES = 3;

/** The entry of the commonest word that a stretched one such as "goooood" may stand for, or `NOT_FOUND`. */
export function findStretched(vocabulary: Vocabulary, text: string, start: number, end: number): number {
  let best = NOT_FOUND;
  let stretches = 1;
  // Each bit of `doubled` says whether one stretch stands for two letters or for one.
  for (let doubled = 0; doubled < 1 << Math.min(stretches, MAX_STRETCHES); doubled++) {
    let hash = HASH_SEED;
    stretches = 0;
    for (let at = start; at < end; ) {
      const code = text.charCodeAt(at) | LOWER_CASE;
      const runStart = at++;
      while (at < end && (text.charCodeAt(at) | LOWER_CASE) === code) at++;
      hash = hashStep(hash, code);
      if (at - runStart > 2 ? (doubled >> stretches++) & 1 : at - runStart === 2) hash = hashStep(hash, code);
    }
    if (stretches === 0) break;
    const entry = vocabulary.find(hash);
    if (entry !== NOT_FOUND && (best === NOT_FOUND || rarityOf(entry) < rarityOf(best))) best = entry;
  }
  return best;
}
