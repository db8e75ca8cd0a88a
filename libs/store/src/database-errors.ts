import { codeOf, messageOf } from '#libs/errors';

export function isUniqueViolation(error: unknown): boolean {
  return codeOf(error) === 'P2002';
}

/** Prisma wraps these in several ways, so the text is the one thing that they share. */
export function isConnectionFault(error: unknown): boolean {
  return /ECONNREFUSED|ECONNRESET|reach database|connection (terminated|error)|closed the connection|terminating connection|database system is/i.test(
    `${String(codeOf(error))} ${messageOf(error)}`,
  );
}
