import { destination, pino, stdTimeFunctions } from 'pino';
import type { Logger, LogLevel } from '../core/ports/logger.ts';
import type { LogSettings } from './settings.ts';

const MOST_CAUSES = 8;
const MOST_UNWRITTEN_BYTES = 2 ** 20;

interface LoggedError {
  message: string;
  code?: unknown;
  stack?: string;
  cause?: LoggedError;
}

/** Leaves out all other properties, because clients attach their commands, with passwords and posts in them. */
function toLoggedError(error: unknown, depth = 0): LoggedError {
  if (!(error instanceof Error)) return { message: String(error) };
  const { message, code, stack } = error as NodeJS.ErrnoException;
  const cause = error instanceof AggregateError ? error.errors[0] : error.cause;
  return { message, code, stack, cause: cause && depth < MOST_CAUSES ? toLoggedError(cause, depth + 1) : undefined };
}

function traceOf({ message, stack, cause }: LoggedError): string {
  return (stack ?? message) + (cause ? `\nCaused by ${traceOf(cause)}` : '');
}

/** An entry can quote users' text, which must not steer the terminal or pass for another entry: so it is indented. */
function toText(json: string): string {
  const { time, level, msg, err, ...fields } = JSON.parse(json);
  const pairs = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const entry = `${time} ${level} ${msg}${pairs.join('')}${err ? `\n${traceOf(err)}` : ''}`;
  return `${entry.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (char) => (char === '\n' ? '\n  ' : ' '))}\n`;
}

/** Writes straight to standard error, so a worker thread's last words do not wait for the main thread. */
export function createLogger({ level, format }: LogSettings): Logger {
  const stderr = destination({ fd: 2, sync: true, maxLength: MOST_UNWRITTEN_BYTES });
  // A log on a full disk must not end the service.
  stderr.on('error', () => {});
  const log = pino(
    {
      level,
      base: null,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: toLoggedError },
    },
    { write: (json) => stderr.write(format === 'json' ? json : toText(json)) },
  );
  const at =
    (name: LogLevel): Logger[LogLevel] =>
    (message, fields = {}) =>
      log[name](fields, message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
