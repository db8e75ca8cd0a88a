import { messageOf } from '#libs/errors';
import { BrokenFile } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Item } from './item.js';

const code = (character: string): number => character.charCodeAt(0);
const QUOTE = code('"');
const BACKSLASH = code('\\');
const OPEN_OBJECT = code('{');
const OPEN_ARRAY = code('[');
const CLOSE_OBJECT = code('}');
const CLOSE_ARRAY = code(']');

/** A title such as "[Export]" above a table is not JSON. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{|\[\s*([[\]{"\d/]|null|$))/.test(text);
}

/** One item for JSON, and one per line for JSON Lines. */
export function parseJson(text: string, limits: Limits): Item[] {
  if (isJsonLines(text, limits)) return parseLines(text, limits);
  const { value, fault } = parseValue(text, limits);
  if (fault !== undefined) throw new BrokenFile(fault);
  return [{ value }];
}

/** The first line is a whole value and more follows, or it is broken and the second line is a whole object. */
function isJsonLines(text: string, limits: Limits): boolean {
  const [first = '', second] = text.trim().split(/[\r\n]+/, 2);
  if (second === undefined) return false;
  const isWhole = (line: string): boolean =>
    line.trimEnd().endsWith('}') && parseValue(line, limits).fault === undefined;
  return isWhole(first) || (first.startsWith('{') && !first.trimEnd().endsWith('[') && isWhole(second));
}

function parseLines(text: string, limits: Limits): Item[] {
  const lines = text.split(/\r\n?|\n/, limits.records + 2);
  if (lines.length > limits.records + 1)
    throw new BrokenFile(`It has more than ${limits.records} lines. Split it.`);
  return lines.flatMap((line, index) =>
    line.trim() === '' ? [] : [{ ...parseValue(line.trim(), limits), place: `line ${index + 1}` }],
  );
}

function parseValue(text: string, limits: Limits): Item {
  if (opensMoreThan(text, limits.valueDepth) && nestsDeeperThan(text, limits.valueDepth)) {
    return { value: undefined, fault: `The JSON nests more than ${limits.valueDepth} levels deep.` };
  }
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    return {
      value: undefined,
      fault: `The JSON is cut short or malformed: ${explain(text, messageOf(error))}.`,
    };
  }
}

/** Node 20 gives an offset, and people need a line. */
function explain(text: string, message: string): string {
  return message.replace(/ at position (\d+).*/s, (_match, offset: string) => {
    const lines = text.slice(0, Number(offset)).split('\n');
    const column = `column ${(lines.at(-1)?.length ?? 0) + 1}`;
    return text.includes('\n') ? ` at line ${lines.length}, ${column}` : ` at ${column}`;
  });
}

/** Far quicker than following the nesting, and enough to clear most records. */
function opensMoreThan(text: string, most: number): boolean {
  let count = 0;
  for (const bracket of ['{', '[']) {
    for (let at = text.indexOf(bracket); at !== -1; at = text.indexOf(bracket, at + 1)) {
      if (++count > most) return true;
    }
  }
  return false;
}

function nestsDeeperThan(text: string, maxDepth: number): boolean {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.charCodeAt(at);
    if (character === QUOTE) at = endOfString(text, at);
    else if (character === CLOSE_OBJECT || character === CLOSE_ARRAY) depth--;
    else if ((character === OPEN_OBJECT || character === OPEN_ARRAY) && ++depth > maxDepth) return true;
  }
  return false;
}

function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}
