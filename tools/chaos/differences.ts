const EXAMPLES = 10;

/** How the service differs from the reference. A post counts once for each window or table that is wrong about it. */
export class Differences {
  lost = 0;
  doubled = 0;
  /** Right in number, but wrong in content. */
  wrong = 0;
  readonly examples: string[] = [];

  get none(): boolean {
    return this.lost + this.doubled + this.wrong === 0;
  }

  /** Returns whether the counts agree. */
  count(what: string, found: number, expected: number): boolean {
    if (found === expected) return true;
    if (found < expected) this.lost += expected - found;
    else this.doubled += found - expected;
    this.#note(what, found, expected);
    return false;
  }

  content(what: string, found: unknown, expected: unknown): void {
    if (JSON.stringify(found) === JSON.stringify(expected)) return;
    this.wrong++;
    this.#note(what, found, expected);
  }

  #note(what: string, found: unknown, expected: unknown): void {
    if (this.examples.length === EXAMPLES) return;
    this.examples.push(`${what}: ${JSON.stringify(found)} instead of ${JSON.stringify(expected)}`);
  }
}
