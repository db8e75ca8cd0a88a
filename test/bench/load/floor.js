import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import copyStreams from 'pg-copy-streams';
import { milliseconds } from '../figures.js';

/** The least that loading a file can cost. Its parser starts with the first round, as the service's does. */
export class Floor {
  constructor(database) {
    this.database = database;
  }

  async ms(path) {
    return (await milliseconds(() => this.parse(path))) + (await this.copyMs());
  }

  parse(path) {
    this.parser ??= fork(new URL('parse-floor.js', import.meta.url));
    this.parser.send(path);
    return once(this.parser, 'message');
  }

  /** Copies what the service stored into like tables, with the same indexes. */
  async copyMs() {
    const { database } = this;
    let elapsed = 0;
    for (const table of ['advisory', 'cve_fact']) {
      const rows = await buffer(database.query(copyStreams.to(`COPY ${table} TO STDOUT`)));
      if (rows.length === 0) continue;
      await database.query(`CREATE TABLE floor (LIKE ${table} INCLUDING INDEXES)`);
      elapsed += await milliseconds(() =>
        pipeline(Readable.from([rows]), database.query(copyStreams.from('COPY floor FROM STDIN'))),
      );
      await database.query('DROP TABLE floor');
    }
    return elapsed;
  }

  close() {
    this.parser?.kill();
  }
}
