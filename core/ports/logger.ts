export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** `fields.err` is an error, which is logged with its stack and causes. */
export type Logger = Record<LogLevel, (message: string, fields?: Record<string, unknown>) => void>;

export const silentLogger: Logger = { debug() {}, info() {}, warn() {}, error() {} };
