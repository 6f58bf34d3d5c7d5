const STATUS_BY_CODE = {
  invalid_request: 400,
  invalid_query: 400,
  invalid_file: 400,
  invalid_model: 400,
  invalid_sql: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  timeout: 408,
  conflict: 409,
  limit_reached: 409,
  too_large: 413,
  unsupported_media_type: 415,
  rate_limited: 429,
  newer_format: 500,
  invalid_setting: 500,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof STATUS_BY_CODE;

/** A failure whose message names the cause and is fit to show to a user. */
export class TagpulseError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  get status(): number {
    return STATUS_BY_CODE[this.code];
  }

  /** Whether the same call may succeed later, with nothing changed by the caller. */
  get canRetry(): boolean {
    return this.code === 'unavailable' || this.code === 'rate_limited';
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isUnavailable(error: unknown): boolean {
  return error instanceof TagpulseError && error.code === 'unavailable';
}

/** For `catch`: lets an outage pass, and throws the rest. */
export function ignoringOutage(error: unknown): undefined {
  if (!isUnavailable(error)) throw error;
}

/** For `catch`: lets system errors with these codes pass, and throws the rest. */
export function ignoring(...codes: string[]): (error: { code?: string }) => undefined {
  return (error) => {
    if (!codes.includes(error.code ?? '')) throw error;
  };
}

export function newerFormatError(what: string, found: number | string, known: number): TagpulseError {
  return new TagpulseError(
    'newer_format',
    `${what} has format version ${found}, but this release reads up to version ${known}. Upgrade Tagpulse; nothing was changed.`,
  );
}

/** `fetch` says only "fetch failed", and a host with several addresses fails with an empty message. */
export function rootMessageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return rootMessageOf(error.errors[0]);
  return error instanceof Error && error.cause ? rootMessageOf(error.cause) : messageOf(error);
}
