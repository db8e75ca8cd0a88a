import { Composer, type CST, type Document, isScalar, Lexer, LineCounter, Parser, visit } from 'yaml';
import { messageOf } from '#libs/errors';
import { BrokenFile } from '../errors.js';
import { describeSize, type Limits } from '../limits.js';
import type { Item } from './item.js';

// Scalars stay text: as a number, version 1.10 would become 1.1. The library's own check for repeated keys
// takes quadratic time.
const OPTIONS = { schema: 'failsafe', customTags: ['null' as const], merge: true, uniqueKeys: false };

export function looksLikeYaml(text: string): boolean {
  const firstLine = /^[ \t]*([^#\s].*)/m.exec(text.slice(0, 10_000))?.[1] ?? '';
  return /^(---|%YAML|-(\s|$)|["']?[\w$-]+["']?\s*:(\s|$))/.test(firstLine);
}

/** One item for each YAML document in the text. */
export function parseYaml(text: string, limits: Limits): Item[] {
  if (Buffer.byteLength(text) > limits.yamlBytes) {
    throw new BrokenFile(
      `It is larger than the limit of ${describeSize(limits.yamlBytes)} for YAML. Use JSON.`,
    );
  }
  const lines = new LineCounter();
  const tokens = tokenise(text.replace(/\r\n?/g, '\n'), lines, limits.valueDepth);
  const values = [...new Composer(OPTIONS).compose(tokens)]
    .map((document) => valueOf(document, lines))
    .filter((value) => value !== null && value !== '');
  if (values.length === 0) throw new BrokenFile('The YAML is empty.');
  return values.map((value, index) =>
    values.length > 1 ? { value, place: `document ${index + 1}` } : { value },
  );
}

function* tokenise(text: string, lines: LineCounter, maxDepth: number): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > maxDepth)
      throw new BrokenFile(`The YAML nests more than ${maxDepth} levels deep.`);
  }
  yield* parser.end();
}

function valueOf(document: Document.Parsed, lines: LineCounter): unknown {
  const malformed = (offset: number, message: string): BrokenFile =>
    new BrokenFile(`The YAML is malformed at line ${lines.linePos(offset).line}: ${message}.`);
  const [firstError] = document.errors;
  if (firstError) throw malformed(firstError.pos[0], firstError.message);

  visit(document, {
    Map(_key, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) throw malformed(map.range?.[0] ?? 0, 'a key is not plain text');
        if (seen.has(key.value)) throw malformed(key.range?.[0] ?? 0, `"${String(key.value)}" is repeated`);
        seen.add(key.value);
      }
    },
  });
  try {
    // The round trip refuses an alias that contains itself.
    return JSON.parse(JSON.stringify(document.toJS()));
  } catch (error) {
    throw new BrokenFile(`The YAML's aliases cannot be expanded: ${messageOf(error)}`);
  }
}
