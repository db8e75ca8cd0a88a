// Each check lists what is wrong. They judge by the vendor's ledger, the executor's record and plain SQL, and share
// no code with the product.
import { createHash } from 'node:crypto';
import { GROUPS, WEIGHTS } from './groups.js';
import { isCarriedOut, readRuns } from './runs.js';

const OPEN_STATES = ['proposed', 'queued', 'running', 'waiting'];
const ENDING = /^cycle\.(succeeded|failed|partial|interrupted|cancelled|rejected)$/;

async function gather(world, operator) {
  const { postgres } = world;
  const cycles = await postgres.query(
    'SELECT cycle.id, state, name AS group FROM cycle JOIN patch_group ON patch_group.id = group_id',
  );
  const statuses = new Map();
  for (const { name } of GROUPS) statuses.set(name, await world.call('GET', `/groups/${name}/status`));
  return {
    ledger: [...world.vendor.ledger.values()],
    runs: readRuns(world),
    retried: operator.retried,
    cycles: new Map(cycles.map((cycle) => [cycle.id, cycle])),
    statuses,
    advisories: await postgres.query('SELECT vendor_id, band, withdrawn_at FROM advisory'),
    log: await postgres.query('SELECT entry, hash FROM audit_entry ORDER BY seq'),
    verification: await world.call('GET', '/audit/verify'),
  };
}

function recount({ ledger, runs, cycles }, { name, feeds }) {
  const applied = runs.filter(
    ({ group, cycleId }) => group === name && cycles.get(cycleId)?.state === 'succeeded',
  );
  const covered = new Set(applied.flatMap(({ advisories }) => advisories));
  const pending = ledger.filter(
    ({ id, feed, isWithdrawn }) => feeds.includes(feed) && !isWithdrawn && !covered.has(id),
  );
  return { count: pending.length, severity: pending.reduce((sum, { band }) => sum + WEIGHTS[band], 0) };
}

function* lostAdvisories({ ledger, advisories }) {
  const stored = new Map(advisories.map((row) => [row.vendor_id, row]));
  for (const { id, band, isWithdrawn } of ledger) {
    const row = stored.get(id);
    if (!row) yield `${id} is not stored`;
    else if (row.band !== band || Boolean(row.withdrawn_at) !== isWithdrawn)
      yield `${id} lacks its last revision`;
  }
}

function* wrongSums(evidence) {
  for (const group of GROUPS) {
    const { count, severity } = recount(evidence, group);
    const { pendingCount, cumulativeSeverity } = evidence.statuses.get(group.name);
    if (pendingCount !== count || cumulativeSeverity !== severity)
      yield `${group.name} has S_k ${cumulativeSeverity} from ${pendingCount}, and the recount ${severity} from ${count}`;
  }
}

/** The table shows the present, and the audit log every earlier moment. */
function* cyclesOpenTogether({ cycles, log }) {
  for (const { name } of GROUPS) {
    const open = [...cycles.values()].filter(
      ({ group, state }) => group === name && OPEN_STATES.includes(state),
    );
    if (open.length > 1) yield `${name} has ${open.length} open cycles`;
  }
  const openIn = new Map();
  for (const { kind, group, data } of log.map(({ entry }) => JSON.parse(entry))) {
    if (ENDING.test(kind) && openIn.get(group) === data.cycleId) openIn.delete(group);
    if (kind !== 'decision.fire') continue;
    if (openIn.has(group)) yield `cycle ${data.cycleId} opened while ${openIn.get(group)} was open`;
    openIn.set(group, data.cycleId);
  }
}

function* secondRuns({ runs, cycles, retried }) {
  const started = new Set();
  const lastGivenIn = new Map();
  for (const { cycleId, group, batch, advisories, hasOverlapped } of runs) {
    const what = `batch ${batch.number} of cycle ${cycleId} (${group})`;
    if (started.has(what)) yield `${what} ran twice`;
    started.add(what);
    if (hasOverlapped) yield `${what} began while another run was alive`;

    const isIdempotent = GROUPS.find(({ name }) => name === group).executor === 'again';
    const keys = advisories.map((id) => `${group} ${batch.number} ${id}`);
    for (const earlier of new Set(keys.flatMap((key) => lastGivenIn.get(key) ?? []))) {
      const { state } = cycles.get(earlier);
      const needsPerson = state === 'interrupted' && !isIdempotent && !retried.has(earlier);
      if (state === 'succeeded' || needsPerson) yield `${what} repeated the ${state} cycle ${earlier}`;
    }
    for (const key of keys) lastGivenIn.set(key, cycleId);
  }
}

function* cyclesNotRun(evidence) {
  for (const { id, group, state } of evidence.cycles.values()) {
    if (OPEN_STATES.includes(state)) yield `cycle ${id} (${group}) is still ${state}`;
    if (state === 'succeeded' && !isCarriedOut(evidence.runs, id))
      yield `cycle ${id} succeeded without running`;
  }
  for (const group of GROUPS) {
    const { count, severity } = recount(evidence, group);
    const { thresholds } = group.policy;
    if (severity > thresholds.severity) yield `${group.name} is due with S_k ${severity}`;
    else if (thresholds.days && count > 0) yield `${group.name} is past its date with ${count} pending`;
  }
}

function* auditFaults({ log, verification, runs }) {
  if (!verification.valid) yield `the service says: ${JSON.stringify(verification.firstBad)}`;
  const logged = new Set();
  let previous = '0'.repeat(64);
  for (const [index, { entry, hash }] of log.entries()) {
    const { seq, previousHash, kind, data } = JSON.parse(entry);
    const isIntact = createHash('sha256').update(entry).digest('hex') === hash;
    if (!isIntact || seq !== index + 1 || previousHash !== previous)
      yield `the chain breaks at entry ${index + 1}`;
    previous = hash;
    if (/^cycle\.(step-)?started$/.test(kind)) logged.add(`${data.cycleId} ${data.step}`);
  }
  for (const { cycleId, batch } of runs) {
    if (!logged.has(`${cycleId} ${batch.number}`))
      yield `batch ${batch.number} of cycle ${cycleId} has no entry`;
  }
}

export const INVARIANTS = {
  'no acknowledged advisory is lost': lostAdvisories,
  'S_k equals a recount': wrongSums,
  'at most one open cycle per group': cyclesOpenTogether,
  'no accidental second run': secondRuns,
  'every due cycle runs': cyclesNotRun,
  'the audit log verifies': auditFaults,
};

/** Resolves to each broken invariant with its findings. Only a world at rest can satisfy them all. */
export async function check(world, operator) {
  const evidence = await gather(world, operator);
  const findings = Object.entries(INVARIANTS).map(([name, find]) => [name, [...find(evidence)]]);
  return Object.fromEntries(findings.filter(([, found]) => found.length > 0));
}
