// Replaces the audit log with a year in which every group repeats the entries that its original really made.
// The hash chain is true, and is signed.
import { hash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { canonicalJson } from '#libs/audit';
import { DAY_MS } from '#libs/clock';
import { Config } from '#libs/config';
import { signCheckpoint } from '../../../dist/libs/audit/src/checkpoint.js';
import { openSigningKey } from '../../../dist/libs/audit/src/signing-key.js';

const SPAN_MS = 365 * DAY_MS;
const ROWS_PER_COPY = 5000;
const COPY = 'COPY audit_entry (seq, at, actor, kind, group_name, entry, hash) FROM STDIN';

export async function writeAuditLog(service, count, copies, strides) {
  const { database } = service;
  const { rows } = await database.query(
    'SELECT entry FROM audit_entry WHERE group_name IS NOT NULL ORDER BY seq',
  );
  const originals = rows.map(({ entry }) => JSON.parse(entry));
  const start = Date.now() - SPAN_MS;
  await database.query('UPDATE patch_group SET created_at = $1', [new Date(start)]);
  await database.query('SET session_replication_role = replica');
  await database.query('TRUNCATE audit_entry, audit_checkpoint');
  await database.query('RESET session_replication_role');

  const head = { entries: 0, headHash: '0'.repeat(64) };
  const batches = batchesOf(lines(originals, { count, copies, strides, start }, head));
  await withoutIndexes(database, () => Promise.all([1, 2].map(() => copyAll(service.postgres.url, batches))));
  await sign(service, head);
}

function* lines(originals, { count, copies, strides, start }, head) {
  for (let turn = 0; ; turn++) {
    const { actor, kind, group, message, data } = originals[turn % originals.length];
    // Only the first lap tells of the cycles and advisories that are stored.
    const lap = Math.floor(turn / originals.length);
    const [actorJson, dataJson, messageJson] = [actor, data, message].map((value) =>
      canonicalJson(value).replaceAll('DSA-', `DSA${lap || ''}-`),
    );
    for (let copy = 0; copy < copies; copy++) {
      if (head.entries === count) return;
      const seq = ++head.entries;
      const at = new Date(start + (SPAN_MS * seq) / count).toISOString();
      const name = group.slice(0, -1) + copy;
      const ownData = data.cycleId
        ? dataJson.replace(
            `"cycleId":${data.cycleId}`,
            `"cycleId":${data.cycleId + (lap * copies + copy) * strides.cycle}`,
          )
        : dataJson;
      const entry =
        `{"actor":${actorJson},"at":"${at}","data":${ownData},"group":"${name}","kind":"${kind}",` +
        `"message":${messageJson},"previousHash":"${head.headHash}","seq":${seq}}`;
      head.headHash = hash('sha256', entry);
      yield `${seq}\t${at}\t${actor}\t${kind}\t${name}\t${entry.replaceAll('\\', '\\\\')}\t${head.headHash}\n`;
    }
  }
}

function* batchesOf(rows) {
  let batch = [];
  for (const row of rows) {
    if (batch.push(row) < ROWS_PER_COPY) continue;
    yield batch.join('');
    batch = [];
  }
  yield batch.join('');
}

async function copyAll(url, batches) {
  const client = new pg.Client(url);
  await client.connect();
  for (const batch of batches) await pipeline(Readable.from([batch]), client.query(copyStreams.from(COPY)));
  await client.end();
}

/** Building an index afterwards is several times faster than keeping it up. */
async function withoutIndexes(database, work) {
  const { rows } = await database.query(`
    SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'audit_entry' AND indexname <> 'audit_entry_pkey'`);
  for (const { indexname } of rows) await database.query(`DROP INDEX ${indexname}`);
  await work();
  await database.query("SET maintenance_work_mem = '1GB'");
  for (const { indexdef } of rows) await database.query(indexdef);
}

/** Or the controller would first spend a minute on checking what it did not write. */
async function sign(service, head) {
  const config = new Config({ PATCHTIDE_HOME: service.home });
  rmSync(config.checkpointsPath, { force: true });
  const installation = await service.value('SELECT id FROM installation');
  const statement = { number: 1, at: new Date().toISOString(), installation, ...head, previous: null };
  const checkpoint = signCheckpoint(statement, await openSigningKey(config.auditKeyPath));
  await service.database.query(
    'INSERT INTO audit_checkpoint (number, public_key, checkpoint) VALUES (1, $1, $2)',
    [checkpoint.publicKey, canonicalJson(checkpoint)],
  );
}
