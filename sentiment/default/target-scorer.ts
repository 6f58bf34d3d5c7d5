import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Contribution, Target, Verdict } from '../../core/ports/scorer.ts';
import { roundScore } from '../verdict.ts';
import type { Network } from './network.ts';
import type { Reading } from './reading.ts';
import { scoreOfLogits, verdictOfLogits } from './shape.ts';
import { decodeTargetModel, TARGET_MODEL_PATH } from './target-file.ts';
import { TargetNetwork } from './target-network.ts';
import { TargetView } from './target-view.ts';

/** A word that moves positive against negative by this much has a weight of three quarters. */
const STRONG_LEAN = 4;
const SMALLEST_WEIGHT = 0.2;

/** Scores the English reading of a post toward a target in it. */
export class TargetScorer {
  readonly #postNetwork: Network;
  readonly #network = new TargetNetwork(decodeTargetModel(readFileSync(packageUrl(TARGET_MODEL_PATH))));
  readonly #view = new TargetView();
  readonly #postLogits = new Float32Array(3);

  constructor(postNetwork: Network) {
    this.#postNetwork = postNetwork;
  }

  /** `postLogits` are those of the network's last run, which must be on the whole reading. */
  score(reading: Reading, postLogits: Float32Array, targets: readonly Target[]): Array<Verdict | undefined> {
    const { hasWords } = this.#postNetwork;
    const view = this.#view;
    const post = this.#postLogits;
    for (let label = 0; label < 3; label++) post[label] = postLogits[label];
    return targets.map((target) => {
      if (target.length === 0) return undefined;
      view.look(reading, target);
      return verdictOfLogits(view.isWholePost && hasWords ? this.#network.logits(view, post) : this.#logitsOfView());
    });
  }

  /**
   * A word's weight is what the score loses without it. For a word on the verdict's side it is what the logits lose,
   * since any other strong word would keep the score where it is.
   */
  explain(reading: Reading, target: Target): Contribution[] {
    const logitsWithout = (hidden?: number): Float32Array => {
      this.#view.look(reading, target, hidden);
      return this.#logitsOfView();
    };
    const whole = logitsWithout().slice();
    const { score, label } = verdictOfLogits(whole);
    const weightOf = (start: number): number => {
      const rest = logitsWithout(start);
      const lean = whole[2] - whole[0] - (rest[2] - rest[0]);
      return label !== 'neutral' && lean * score > 0 ? Math.tanh(lean / STRONG_LEAN) : score - scoreOfLogits(rest);
    };
    return reading
      .words(this.#view.from, this.#view.to)
      .map(({ start, end }) => ({ start, end, weight: roundScore(weightOf(start)) }))
      .filter(({ weight }) => Math.abs(weight) >= SMALLEST_WEIGHT);
  }

  #logitsOfView(): Float32Array {
    const view = this.#view;
    const post = this.#postNetwork.run(view.post, 0, view.post.count);
    // Among names and faces alone, nothing tells one name's share from another's.
    return this.#postNetwork.hasWords ? this.#network.logits(view, post) : post;
  }
}
