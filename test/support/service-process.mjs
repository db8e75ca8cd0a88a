// Runs the built service for one jest worker, a suite at a time, on a clock that the tests move.
// Loading it afresh in each suite's sandbox would take most of the test time.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { startService } from '#apps/cli';
import { CheckpointSigner } from '#libs/audit';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { CycleRunner, Sweep } from '#libs/cycles';
import { Queues } from '#libs/queue';
import { recompute } from '#libs/review';
import { Store } from '#libs/store';

let time;
let service;
let skippedMs = 0;
const clock = Object.assign(new Clock(), {
  now: () => time,
  stopwatchMs: () => performance.now() + skippedMs,
});

const commands = {
  setTime(iso) {
    time = new Date(iso);
  },
  skipStopwatch(milliseconds) {
    skippedMs += milliseconds;
  },
  async start(roles, environment) {
    service = await startService(new Config(environment), roles, clock);
    return service.url;
  },
  stop: () => service.stop(),
  sweep: () => service.app.get(Sweep).run(),
  sign: () => service.app.get(CheckpointSigner).signIfDue(),
  runCycle: (id) => service.app.get(CycleRunner).run(id, new AbortController().signal),
  addJob: (job) => service.app.get(Queues).add(job, time),
  async unsoundDecisions() {
    const rows = await service.app.get(Store).db.auditEntry.findMany({ select: { entry: true } });
    const entries = rows.map(({ entry }) => JSON.parse(entry));
    return entries
      .map((entry) => ({ entry, again: recompute(entry) }))
      .filter(({ again }) => again?.agrees === false);
  },
  routeTree: () => service.app.getHttpAdapter().getInstance().printRoutes({ commonPrefix: false }),
};

const control = createServer(async (request, response) => {
  const { command, args } = await json(request);
  try {
    response.end(JSON.stringify({ result: await commands[command](...args) }));
  } catch (error) {
    response.end(JSON.stringify({ error: error.stack }));
  }
});
control.keepAliveTimeout = 0;
control.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${control.address().port}`));
process.on('disconnect', () => process.exit());
