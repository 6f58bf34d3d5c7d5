import { readFileSync } from 'node:fs';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';

/** A credential from a variable or a file. The file is read for each connection, so it can be replaced. */
export class Token {
  readonly #origin: string;
  readonly #load: () => string;
  #latest = '';

  private constructor(origin: string, load: () => string) {
    this.#origin = origin;
    this.#load = load;
    this.read();
  }

  /** Undefined if neither is set. Throws if the one that is set is of no use. */
  static find(variable: string, file: string | undefined): Token | undefined {
    if (file) return new Token(file, () => readFileSync(file, 'utf8'));
    const value = process.env[variable];
    return value ? new Token(variable, () => value) : undefined;
  }

  read(): string {
    let token: string;
    try {
      token = this.#load().trim();
    } catch (error) {
      // The name is left out, in case the token itself was given where its file should be.
      const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
      throw new TagpulseError('invalid_setting', `A source's token file cannot be read (${cause})`);
    }
    if (!/^[!-~]+$/.test(token)) {
      throw new TagpulseError('invalid_setting', `${this.#origin} must hold one token, with no spaces in it`);
    }
    this.#latest = token;
    return token;
  }

  redact(text: string): string {
    return text.replaceAll(this.#latest, '[token]').replaceAll(encodeURIComponent(this.#latest), '[token]');
  }
}
