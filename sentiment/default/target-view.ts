import type { Target } from '../../core/ports/scorer.ts';
import { MENTION, NO_ROW, Reading } from './reading.ts';
import { Row } from './vocabulary.ts';

/** What only the network for targets reads. Its other rows are the English network's, moved up by `MARKS`. */
const Mark = {
  Target: 0,
  /** The target, among the mentions that open a post. */
  Addressee: 1,
  Mention: 2,
  GoodFace: 3,
  BadFace: 4,
  Exclamation: 5,
} as const;
export const MARKS = 6;

/** How many items are read before the target's first place, and from there on. */
const BEFORE = 40;
const AFTER = 56;
/** An item gives at most a target's mark, a row, and a mark for its emphasis. */
export const MAX_VIEW = 3 * (BEFORE + AFTER) + 1;
const NOWHERE = -1;
const PAST_THE_END = 2 ** 30 - 1;

/** A reading as seen from one target, whose words give way to a mark, so that its name cannot matter. */
export class TargetView {
  count = 0;
  readonly rows = new Int32Array(MAX_VIEW);
  /** The index of the target's first mark. */
  first = 0;
  /** The same items for the whole-post network, with an unknown name for the target. */
  readonly post = new Reading();
  /** Whether that network would read `post` just as it read the whole post, as it does where the target is a name. */
  isWholePost = false;
  /** The items of the reading that are in view. */
  from = 0;
  to = 0;

  /** Leaves out the items that start at the text offset `hidden`. */
  look(reading: Reading, target: Target, hidden = NOWHERE): void {
    const { rows, starts, emphasised, emphases } = reading;
    const center = reading.itemAt(target[0].start);
    this.from = Math.max(0, center - BEFORE);
    this.to = Math.min(reading.count, center + AFTER);
    this.count = 0;
    this.first = NOWHERE;
    this.post.clear();
    let emphasis = 0;
    while (emphasis < emphases && emphasised[emphasis] < this.from) emphasis++;
    let place = 0;
    let placeStart = target[0].start;
    let placeEnd = 0;
    let isWholePost = this.from === 0 && this.to === reading.count && hidden === NOWHERE;
    for (let item = this.from; item < this.to; item++) {
      const start = starts[item];
      const row = rows[item];
      if (start >= placeStart) {
        const isAddressed = row === MENTION && start === placeStart && this.post.count === 0;
        isWholePost &&= isAddressed || (row === Row.Unknown && start === placeStart);
        this.#addTarget(isAddressed);
        do placeEnd = target[place++].end;
        while (place < target.length && target[place].start <= start);
        placeStart = place < target.length ? target[place].start : PAST_THE_END;
      } else if (start < placeEnd) {
        isWholePost = false;
      }
      const isEmphasised = emphasis < emphases && emphasised[emphasis] === item;
      if (start >= placeEnd && start !== hidden) {
        if (row !== NO_ROW) this.#addRow(row);
        if (isEmphasised) this.#addEmphasis(reading.moods[emphasis], reading.exclamations[emphasis]);
      }
      if (isEmphasised) emphasis++;
    }
    this.isWholePost = isWholePost && place === target.length;
    // A name that follows another has no item of its own, so the items may end before its place.
    if (place < target.length && this.to === reading.count) this.#addTarget(false);
  }

  #addTarget(isAddressed: boolean): void {
    if (this.first === NOWHERE) this.first = this.count;
    this.rows[this.count++] = isAddressed ? Mark.Addressee : Mark.Target;
    if (!isAddressed) this.post.push(Row.Unknown, 0, 0);
  }

  #addRow(row: number): void {
    this.rows[this.count++] = row === MENTION ? Mark.Mention : row + MARKS;
    if (row !== MENTION) this.post.rows[this.post.count++] = row;
  }

  #addEmphasis(mood: number, exclamations: number): void {
    this.rows[this.count++] = mood === 0 ? Mark.Exclamation : mood > 0 ? Mark.GoodFace : Mark.BadFace;
    this.post.push(NO_ROW, 0, 0, mood, exclamations);
  }
}
