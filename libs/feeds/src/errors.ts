/** The source as a whole is missing, truncated, corrupt or over a limit. What was read from it is partial. */
export class UnreadableSourceError extends Error {
  override readonly name = 'UnreadableSourceError';
}

/** A document or record is whole but cannot be understood. It is set aside and the rest load. */
export class Rejection extends Error {}

/** A file is cut short, corrupt or too large. That is fatal only when the file is the source itself. */
export class BrokenFile extends Error {}
