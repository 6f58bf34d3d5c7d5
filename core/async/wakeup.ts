/** Lets tasks wait until something changes, or until a time is up. */
export class Wakeup {
  readonly #waiting = new Set<() => void>();

  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.#waiting.add(wake);
    });
  }

  wakeAll(): void {
    for (const wake of this.#waiting) wake();
  }
}
