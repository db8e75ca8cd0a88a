// Rows in the text format of PostgreSQL's COPY, which the server reads several times faster than JSON.

/** `text` and `list` hold any text, `plain` a number or a boolean, and `json` text that is already JSON. */
export type Columns = Record<string, 'text' | 'list' | 'plain' | 'json'>;

const NULL = '\\N';
const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const UNESCAPES: Record<string, string> = { '\\': '\\', t: '\t', n: '\n', r: '\r' };

/** One line, with its line break. A field that the record lacks is null. */
export function toRow(columns: Columns, record: object): string {
  const fields: string[] = [];
  for (const name in columns) {
    const value = (record as Record<string, string | string[] | number | boolean | null>)[name] ?? null;
    if (value === null) fields.push(NULL);
    else if (typeof value === 'string') fields.push(escape(value));
    else fields.push(Array.isArray(value) ? escape(toArrayLiteral(value)) : String(value));
  }
  return `${fields.join('\t')}\n`;
}

/** Reads back what `toRow` wrote, with `json` fields parsed. */
export function* fromRows(columns: Columns, rows: string): Generator<object> {
  const kinds = Object.entries(columns);
  for (const row of rows.split('\n').slice(0, -1)) {
    const fields = row.split('\t');
    yield Object.fromEntries(
      kinds.map(([name, kind], index) => [name, valueOf(kind, fields[index] ?? NULL)]),
    );
  }
}

function valueOf(kind: Columns[string], field: string): unknown {
  if (field === NULL) return null;
  const text = field.replace(/\\(.)/g, (_escape, letter: string) => UNESCAPES[letter] ?? letter);
  if (kind === 'text') return text;
  return kind === 'list' ? fromArrayLiteral(text) : JSON.parse(text);
}

function escape(text: string): string {
  return SPECIAL.test(text) ? text.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special] ?? special) : text;
}

function toArrayLiteral(items: string[]): string {
  if (items.length === 0) return '{}';
  return `{"${items.map((item) => (/["\\]/.test(item) ? item.replace(/["\\]/g, '\\$&') : item)).join('","')}"}`;
}

function fromArrayLiteral(literal: string): string[] {
  return [...literal.matchAll(/"((?:[^"\\]|\\.)*)"/gs)].map(([, item = '']) => item.replace(/\\(.)/gs, '$1'));
}
