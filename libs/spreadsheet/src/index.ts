import { stringify } from 'csv-stringify/sync';

// Excel spills a longer cell into new rows, whose first cells nothing has made safe.
const MAX_CELL_LENGTH = 32_000;

/** CSV that a spreadsheet shows as text. Only the first part of a file has `isFirst`, and so the header. */
export function toCsv(rows: object[], columns: readonly string[], isFirst = true): string {
  return stringify(rows, {
    header: isFirst,
    bom: isFirst,
    columns,
    record_delimiter: 'windows',
    quoted_string: true,
    cast: { string: toCell },
  });
}

function toCell(text: string): string {
  // Some spreadsheets skip leading spaces, and split at a semicolon or tab whatever the quotes.
  const safe = text.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return safe.length > MAX_CELL_LENGTH ? `${safe.slice(0, MAX_CELL_LENGTH).toWellFormed()}… (cut)` : safe;
}
