import pg from 'pg';
import copyStreams from 'pg-copy-streams';

/** `rows` are in COPY's text format. */
export function copyInto(
  connection: pg.ClientBase,
  table: string,
  columns: string[],
  rows: Buffer,
): Promise<void> {
  const target = `${pg.escapeIdentifier(table)} (${columns.map(pg.escapeIdentifier).join(', ')})`;
  return new Promise((resolve, reject) => {
    // Not a pipeline: destroying this stream after a failure uses a connection that it has already let go.
    const copy = connection.query(copyStreams.from(`COPY ${target} FROM STDIN`));
    copy.on('error', reject).on('finish', resolve).end(rows);
  });
}
