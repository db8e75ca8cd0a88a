// The demo's executor. It prints what a patch run might, a line every so many milliseconds, and changes nothing.
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

interface Batch {
  hosts: string[];
  advisories: { affected: { package: string }[] }[];
}

const pauseMs = Number(process.argv[2]);
const { hosts, advisories } = (await json(process.stdin)) as Batch;
const packages = new Set(advisories.flatMap(({ affected }) => affected.map((entry) => entry.package)));
const steps = ['drain', ...[...packages].map((name) => `upgrade ${name}`), 'restart', 'take traffic again'];

for (const host of hosts.length > 0 ? hosts : ['all hosts']) {
  for (const step of steps) {
    console.log(`${host}: pretending to ${step}`);
    if (pauseMs > 0) await sleep(pauseMs);
  }
}
