import { codeOf } from '#libs/errors';

interface Details {
  permanent: boolean;
  status?: number;
  retryAfterMs?: number;
  isUnreached?: boolean;
}

/**
 * Messages are stored and shown to users, so they never hold a query string or a header value.
 * No `cause` is kept for the same reason: errors from below may quote either.
 */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  /** Trying again will not help until someone changes something. */
  readonly permanent: boolean;
  readonly status?: number;
  /** The wait that the server asked for. */
  readonly retryAfterMs?: number;
  /** No connection was made, so the server has not seen the request. */
  readonly isUnreached: boolean;

  constructor(message: string, details: Details) {
    super(message);
    this.permanent = details.permanent;
    this.status = details.status;
    this.retryAfterMs = details.retryAfterMs;
    this.isUnreached = details.isUnreached ?? false;
  }
}

export function permanentError(message: string): HttpError {
  return new HttpError(message, { permanent: true });
}

export function passingError(message: string): HttpError {
  return new HttpError(message, { permanent: false });
}

/** The part of a URL that is safe to put in a message. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}

export function shownCode(error: unknown): string {
  return codeOf(error) ?? 'unknown error';
}
