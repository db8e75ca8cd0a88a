export type RefusalKind =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'stale-version'
  | 'too-large'
  | 'too-many'
  | 'unreadable'
  | 'unavailable';

/** A fault that the user can put right. Its message is shown as it is, so it names the cause and the fix. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly kind: RefusalKind,
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

interface Issue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[] | undefined;
}

const MAX_ISSUES = 20;

/** Turns a schema's complaints into one refusal that names each field. */
export function invalidInput(issues: readonly Issue[], context = ''): Refusal {
  const errors = issues.slice(0, MAX_ISSUES).map(({ path = [], message }) => ({
    field: path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.'),
    message,
  }));
  const summary = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('; ');
  return new Refusal('invalid', context + summary, { errors });
}

export function messageOf(error: unknown): string {
  // A failed connection to a name with several addresses has an empty message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return fieldOf(error, 'message') ?? String(error);
}

/** The code of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return fieldOf(error, 'code');
}

function fieldOf(error: unknown, name: string): string | undefined {
  const value: unknown = typeof error === 'object' && error !== null ? Reflect.get(error, name) : undefined;
  return typeof value === 'string' ? value : undefined;
}

const MAX_STORED_LENGTH = 1000;

/** An error's message can quote any bytes, at any length. This one fits in PostgreSQL. */
export function storableMessageOf(error: unknown): string {
  return messageOf(error).slice(0, MAX_STORED_LENGTH).toWellFormed().replaceAll('\0', '\uFFFD');
}
