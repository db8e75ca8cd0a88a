import { appendFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { type Columns, toRow } from './copy-rows.js';

const BATCH_BYTES = 2 ** 21;
const MOST_BYTES_PER_CODE_UNIT = 3;

/** A file of rows for COPY, in batches of a size that suits one database statement. */
export interface Spooled {
  path: string;
  columns: string[];
  batchBytes: number[];
}

export class Spool {
  private readonly batchBytes: number[] = [];
  /** Rows go straight into bytes, since the garbage collector would copy strings that wait here. */
  private readonly batch = Buffer.allocUnsafe(BATCH_BYTES);
  private length = 0;

  constructor(
    private readonly path: string,
    private readonly columns: Columns,
  ) {
    writeFileSync(path, '');
  }

  add(record: object): void {
    const row = toRow(this.columns, record);
    const mostBytes = row.length * MOST_BYTES_PER_CODE_UNIT;
    if (this.length + mostBytes > BATCH_BYTES) this.flush();
    if (mostBytes > BATCH_BYTES) this.append(Buffer.from(row));
    else this.length += this.batch.write(row, this.length);
  }

  flush(): Spooled {
    if (this.length > 0) this.append(this.batch.subarray(0, this.length));
    this.length = 0;
    return { path: this.path, columns: Object.keys(this.columns), batchBytes: this.batchBytes };
  }

  private append(bytes: Buffer): void {
    appendFileSync(this.path, bytes);
    this.batchBytes.push(bytes.length);
  }
}

/** One buffer serves all, so each batch must be used before the next is asked for. */
export async function* batchesOf({ path, batchBytes }: Spooled): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(batchBytes.reduce((most, bytes) => Math.max(most, bytes), 0));
  const file = await open(path);
  try {
    for (const bytes of batchBytes) {
      const { bytesRead } = await file.read(buffer, 0, bytes);
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}
