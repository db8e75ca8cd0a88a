/** A regular expression that JavaScript and PostgreSQL read alike. */
export const LOOKUP_SEPARATORS = '[^a-zA-Z0-9]+';
const SEPARATORS = new RegExp(LOOKUP_SEPARATORS, 'g');

/** Equal for every spelling of a package's name that any ecosystem allows. Matching then applies the exact rule. */
export function lookupName(name: string): string {
  return name.replace(SEPARATORS, '-').toLowerCase();
}
