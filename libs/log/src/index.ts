import { type Logger, pino } from 'pino';
import pretty from 'pino-pretty';
import type { LogLevel } from '#libs/config';
import { messageOf } from '#libs/errors';
import { redact } from './redact.js';

type Fields = Record<string, unknown>;

const STANDARD_ERROR = 2;

/** Constant messages with fields, on standard error: readable on a terminal, JSON Lines elsewhere. */
export class Log {
  private readonly logger: Logger;

  constructor(
    level: LogLevel,
    private readonly secrets: () => string[] = () => [],
  ) {
    const stream = process.stderr.isTTY
      ? pretty({ destination: STANDARD_ERROR, sync: true, singleLine: true, ignore: 'pid,hostname' })
      : process.stderr;
    this.logger = pino({ level, timestamp: pino.stdTimeFunctions.isoTime }, stream);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(this.redacted(fields), message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.logger.warn(this.redacted(fields), message);
  }

  error(message: string, error: unknown, fields: Fields = {}): void {
    // Only the message and stack: drivers hang connection settings and passwords on their errors.
    const cause = error instanceof Error ? { error: error.message, stack: error.stack } : { error };
    this.logger.error(this.redacted({ ...fields, ...cause }), message);
  }

  /** These two fields alone hold text that patchtide did not write. */
  private redacted(fields: Fields): Fields {
    const foreign = ['error', 'stack'].filter((name) => fields[name] !== undefined);
    const secrets = foreign.length > 0 ? this.secrets() : [];
    const safe = foreign.map((name) => [name, redact(messageOf(fields[name]), secrets)] as const);
    return { ...fields, ...Object.fromEntries(safe) };
  }
}

export { redact };
