import { TagpulseError } from '../base/errors.ts';

export class QueryError extends TagpulseError {
  /** The index of the character at fault. */
  readonly position: number;

  constructor(problem: string, position: number) {
    super('invalid_query', `${problem} (at character ${position + 1})`);
    this.position = position;
  }
}
