/** Where `present` fails to hold all of `recorded`. It may have more fields, but no other values or items. */
export function missingFrom(present: any, recorded: any, at: string): string[] {
  const isWhole =
    typeof recorded === 'object' && recorded !== null
      ? typeof present === 'object' &&
        present !== null &&
        (!Array.isArray(recorded) || present.length === recorded.length)
      : present === recorded;
  if (!isWhole) return [`${at} was ${brief(recorded)} and is ${brief(present)}`];
  if (typeof recorded !== 'object' || recorded === null) return [];
  return Object.keys(recorded).flatMap((key) => missingFrom(present[key], recorded[key], `${at}.${key}`));
}

function brief(value: unknown) {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return value === undefined ? 'gone' : JSON.stringify(value).slice(0, 100);
}
