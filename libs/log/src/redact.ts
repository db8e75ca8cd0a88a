const HIDDEN = '[hidden]';
// Anything shorter would also hide ordinary words, and by that give itself away.
const MIN_SECRET_LENGTH = 8;

const PATTERNS: [RegExp, string][] = [
  [/(\w:\/\/)[^\s/]*@/g, `$1${HIDDEN}@`],
  [/(\w:\/\/[^\s?]{1,2000}\?)\S+/g, `$1${HIDDEN}`],
  [/\b(Bearer +|pt_|whsec_)[\w+/=.~-]{8,}/g, `$1${HIDDEN}`],
];

/** Hides the known secrets, and whatever looks like a token, a URL's credentials or its query. */
export function redact(text: string, secrets: string[]): string {
  const withoutKnown = secrets
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .sort((one, other) => other.length - one.length)
    .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
  return PATTERNS.reduce((rest, [pattern, cover]) => rest.replace(pattern, cover), withoutKnown);
}
