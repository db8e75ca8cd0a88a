import { createHash, createPublicKey, generateKeyPairSync, verify } from 'node:crypto';
import { appendFileSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { canonicalJson, type Checkpoint, readCheckpoints, readPublicKeys, verifyExport } from '#libs/audit';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const MINUTE = 1 / 1440;
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
const state = () => world.api.get('/audit/verification');
const asOwner = (sql: string) => world.sql(`SET session_replication_role = replica; ${sql}`);
const exportLines = async (): Promise<string[]> =>
  (await world.api.get('/audit/export')).trimEnd().split('\n');
const copyPath = () => world.home.file('audit-checkpoints.jsonl');

async function signAfter(minutes: number) {
  await world.setTime(world.in(minutes * MINUTE));
  await world.ask('sign');
  return state();
}

/** A chain that is sound in itself, with another message at one place. */
function rewritten(lines: string[], at: number) {
  let previousHash = '0'.repeat(64);
  return lines.map((line, index) => {
    const { hash, ...entry } = JSON.parse(line);
    const content = canonicalJson({
      ...entry,
      previousHash,
      ...(index === at ? { message: 'All is well.' } : {}),
    });
    previousHash = sha256(content);
    return `${content.slice(0, -1)},"hash":"${previousHash}"}`;
  });
}

let lines: string[];
let pem: string;
let first: Checkpoint;
let latest: Checkpoint;

beforeAll(async () => {
  await world.api.feed();
  first = (await signAfter(1)).checkpoint;
  for (let count = 0; count < 4; count++) await world.api.feed();
  latest = (await signAfter(1)).checkpoint;
  lines = await exportLines();
  pem = await world.api.get('/audit/public-key');
});

it('signs the length and last hash with a private key that stays out of the database', async () => {
  const { signature, ...content } = latest;
  expect(content).toMatchObject({
    entries: lines.length,
    headHash: JSON.parse(lines.at(-1)!).hash,
    previous: sha256(canonicalJson(first)),
  });
  const isSigned = verify(
    null,
    Buffer.from(canonicalJson(content)),
    createPublicKey(pem),
    Buffer.from(signature, 'base64'),
  );
  expect(isSigned).toBe(true);
  const keyPath = world.home.file('audit-key.pem');
  expect(statSync(keyPath).mode & 0o777).toBe(0o600);
  const secret = readFileSync(keyPath, 'utf8').split('\n')[1];
  expect(JSON.stringify(await world.sql('SELECT * FROM audit_checkpoint'))).not.toContain(secret);
});

describe('an export, against a held key and checkpoint', () => {
  const held = (text: string, key = pem) => readCheckpoints(text, 'held', readPublicKeys(key, 'key'));
  const check = (log: string[]) => verifyExport(log, held(JSON.stringify(latest, null, 2)));

  it('passes whole, and says how far it is signed', async () => {
    expect(await check(lines)).toMatchObject({ valid: true, signed: { entries: lines.length } });
    expect(await verifyExport(lines, held(JSON.stringify(first)))).toMatchObject({
      valid: true,
      entries: lines.length,
      signed: { entries: first.entries },
    });
  });

  it('fails with a cut tail or a rewritten chain, both of which pass the chain alone', async () => {
    const [cut, forged] = [lines.slice(0, -1), rewritten(lines, 3)];
    expect([(await verifyExport(cut)).valid, (await verifyExport(forged)).valid]).toEqual([true, true]);
    expect((await check(cut)).firstBad).toEqual({
      seq: lines.length,
      reason: expect.stringContaining('missing'),
    });
    expect((await check(forged)).firstBad).toEqual({
      seq: 1,
      reason: expect.stringContaining('is not what'),
    });
    // More checkpoints narrow it down.
    const all = held(readFileSync(copyPath(), 'utf8'));
    expect((await verifyExport(forged, all)).firstBad!.seq).toBe(first.entries + 1);
  });

  it('takes no checkpoint that was edited, or that another key signed', () => {
    const other = generateKeyPairSync('ed25519').publicKey.export({ format: 'pem', type: 'spki' }) as string;
    expect(() => held(JSON.stringify({ ...latest, entries: 2 }))).toThrow('does not match its signature');
    expect(() => held(JSON.stringify(latest), other)).toThrow('names another key');
    expect(held(JSON.stringify(latest), (other + pem).replaceAll('\n', '\r\n'))).toHaveLength(1);
    expect(() => held('')).toThrow('holds no checkpoint');
    expect(() => held(`${JSON.stringify(latest)}\n{`)).toThrow('Line 2');
    expect(() => held(JSON.stringify(latest), 'no key')).toThrow('must hold a public key');
  });
});

it('signs a busy log each minute and an idle one each hour', async () => {
  expect((await signAfter(59)).checkpoint).toEqual(latest);
  expect((await signAfter(1)).checkpoint).toMatchObject({
    number: latest.number + 1,
    entries: latest.entries,
  });
  await world.api.feed();
  expect((await signAfter(0.5)).unsignedEntries).toBe(1);
  expect((await signAfter(0.5)).unsignedEntries).toBe(0);
});

it('keeps one line of checkpoints under racing signers, and copies on after a torn write', async () => {
  appendFileSync(copyPath(), '{"at":"20');
  const before: number = (await state()).checkpoint.number;
  await world.setTime(world.in(1));
  await Promise.all([1, 2, 3].map(() => world.ask('sign')));
  const stored = await world.api.items('/audit/checkpoints');
  expect(stored[0].number).toBe(before + 1);
  const copied = new Set(readFileSync(copyPath(), 'utf8').split('\n'));
  expect(stored.filter((checkpoint) => !copied.has(canonicalJson(checkpoint)))).toEqual([]);
  expect(await world.api.get('/audit/verify')).toMatchObject({
    valid: true,
    signed: { checkpoint: before + 1 },
  });
  expect((await state()).lastCheck).toMatchObject({ valid: true, at: world.in(0) });
});

it('says why it cannot sign with a damaged key, and never replaces the key', async () => {
  const path = world.home.file('audit-key.pem');
  const key = readFileSync(path);
  writeFileSync(path, 'damaged');
  expect((await signAfter(60)).signingFault).toContain('must hold an Ed25519 private key');
  expect(readFileSync(path, 'utf8')).toBe('damaged');
  writeFileSync(path, key);
  expect((await signAfter(1)).signingFault).toBeNull();
});

describe('when the owner of the database', () => {
  const firstBad = async () => (await world.api.get('/audit/verify')).firstBad;

  it('edits a checkpoint, verification fails', async () => {
    await expect(world.sql('DELETE FROM audit_checkpoint')).rejects.toThrow('append-only');
    const swap = (from: string, to: string) =>
      asOwner(
        `UPDATE audit_checkpoint SET checkpoint = replace(checkpoint, '${from}', '${to}') WHERE number = 2`,
      );
    await swap('"at":"2030', '"at":"2031');
    expect((await firstBad()).reason).toBe('checkpoint 2 does not match its signature');
    await swap('"at":"2031', '"at":"2030');
    expect(await firstBad()).toBeNull();
  });

  it('cuts the tail, nothing more is signed', async () => {
    const { checkpoint } = await state();
    await asOwner(`DELETE FROM audit_entry WHERE seq > ${first.entries}`);
    await world.api.feed();
    expect(await signAfter(60)).toMatchObject({
      checkpoint,
      signingFault: expect.stringContaining('broken'),
    });
    expect((await firstBad()).reason).toContain('missing');
  });

  it('also removes the checkpoints, the copy shows it, until a person moves that aside', async () => {
    await asOwner(`DELETE FROM audit_checkpoint WHERE number > ${first.number}`);
    expect((await signAfter(60)).signingFault).toContain('lacks checkpoint');
    expect((await firstBad()).reason).toContain('missing');
    renameSync(copyPath(), `${copyPath()}.evidence`);
    expect(await signAfter(1)).toMatchObject({ signingFault: null, unsignedEntries: 0 });
    expect(await firstBad()).toBeNull();
  });
});
