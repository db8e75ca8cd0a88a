// Where a fault can strike, from ingest to completion. A step is a request that a role sends, or the commit of a
// transaction that holds some text. With `isDone`, the server has carried it out and its answer has not arrived.
const NEW_ADVISORIES = /INSERT INTO advisory \(/;
const NEW_CYCLE = /decision\.fire/;
const CLAIM = /UPDATE cycle SET state = 'running'/;
const RESULT = /cycle\.(succeeded|step-ended)/;
const CYCLE_JOB = /(evalsha|add_job).*cycle-\d+-\d+/is;
const OUTBOX_DELETE = /DELETE FROM "public"."outbox_job"/;

const storing = (role, what) => ({
  [`${what}: staging`]: { role, request: /COPY "staged"/, isDone: true },
  [`${what}: merged`]: { role, request: NEW_ADVISORIES, isDone: true },
  [`${what}: before the commit`]: { role, commit: NEW_ADVISORIES },
  [`${what}: committed`]: { role, commit: NEW_ADVISORIES, isDone: true },
  [`${what}: wake-up queued`]: { role, request: OUTBOX_DELETE },
});

export const STEPS = {
  'upload: received': { role: 'api', request: /FROM "public"."feed" WHERE \("public"."feed"."name"/ },
  ...storing('api', 'upload'),
  'poll: taken': { role: 'ingest', request: /FROM "public"."feed_cursor"/, isDone: true },
  ...storing('ingest', 'poll'),
  'decision: group locked': { role: 'controller', request: /FOR NO KEY UPDATE/, isDone: true },
  'decision: cycle written': { role: 'controller', request: /INSERT INTO cycle_advisory/ },
  'decision: before the commit': { role: 'controller', commit: NEW_CYCLE },
  'decision: committed': { role: 'controller', commit: NEW_CYCLE, isDone: true },
  'decision: job queued': { role: 'controller', request: CYCLE_JOB, isDone: true },
  'claim: job taken': { role: 'worker', request: /FOR NO KEY UPDATE/ },
  'claim: before the commit': { role: 'worker', commit: CLAIM },
  'claim: committed': { role: 'worker', commit: CLAIM, isDone: true },
  'run: renewing the lease': { role: 'worker', request: /UPDATE cycle SET lease_until/ },
  'run: halfway': { role: 'worker', request: /halfway\n(?!long|patched)/, isDone: true },
  'result: not yet stored': { role: 'worker', request: /halfway\n(long\n)?patched/ },
  'result: before the commit': { role: 'worker', commit: RESULT },
  'result: committed': { role: 'worker', commit: RESULT, isDone: true },
  'result: wake-up queued': { role: 'worker', request: OUTBOX_DELETE },
};
