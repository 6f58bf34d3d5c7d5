/** What a model said of some rows, beside the truth. */
export interface Outcomes {
  /** Class numbers or values. */
  actual: Float64Array;
  predicted: Float64Array;
  /** For classes: each row's score for each class. For a number: each row's baseline. */
  scores: Float64Array;
}

/** What a report says about its rows. */
export interface Provenance {
  skipped: number;
  notes: readonly string[];
  labelledBy: string | undefined;
}

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

export function joinOutcomes(parts: readonly Outcomes[]): Outcomes {
  const join = (key: keyof Outcomes): Float64Array => {
    const joined = new Float64Array(parts.reduce((sum, part) => sum + part[key].length, 0));
    let at = 0;
    for (const part of parts) {
      joined.set(part[key], at);
      at += part[key].length;
    }
    return joined;
  };
  return { actual: join('actual'), predicted: join('predicted'), scores: join('scores') };
}
