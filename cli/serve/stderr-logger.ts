import type { Logger } from '../../core/ports/logger.ts';

/** Messages can quote users' text, which must not forge a line or steer the terminal. */
function write(level: string, message: string): void {
  const safe = message.replace(/\p{Cc}/gu, (char) => (char === '\n' ? '\n  ' : ' '));
  process.stderr.write(`${new Date().toISOString()} ${level} ${safe}\n`);
}

export const stderrLogger: Logger = {
  info: (message) => write('info', message),
  warn: (message) => write('warn', message),
  error: (message) => write('error', message),
};
