// Strikes a running installation with seeded faults, and checks the invariants of docs/faults.md.
// Usage: npm run faults -- [--seed TEXT] [--count 1000] [--backend postgres|redis]   (Linux, with redis-server)
import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { Campaign } from './harness/campaign.js';

const BACKENDS = ['postgres', 'redis'];

function wholeNumber(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

const options = new Command('npm run faults --')
  .option('--seed <text>', 'repeats the faults of an earlier run', String(randomInt(1e6)))
  .option('--count <number>', 'how many faults in all', wholeNumber, 1000)
  .addOption(new Option('--backend <name>', 'only this queue back end').choices(BACKENDS))
  .parse()
  .opts();

function countBy(faults, key) {
  const counts = {};
  for (const fault of faults) if (fault[key]) counts[fault[key]] = (counts[fault[key]] ?? 0) + 1;
  return counts;
}

async function runOn(backend, count) {
  const startedAt = performance.now();
  const say = (text) =>
    console.log(`${backend} ${Math.round((performance.now() - startedAt) / 1000)} s: ${text}`);
  const campaign = new Campaign({ seed: options.seed, backend, say });
  const interrupt = () => void campaign.world.stop().finally(() => process.exit(130));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  let hasPassed = false;
  try {
    await campaign.start();
    const broken = await campaign.run(count);
    console.table(countBy(campaign.struck, 'kind'));
    console.table(countBy(campaign.struck, 'step'));
    say(`${campaign.struck.length} faults struck, and ${campaign.missed.length} missed their step.`);
    say(`Work done: ${JSON.stringify(await campaign.workDone())}`);
    for (const [name, findings] of Object.entries(broken))
      say([`BROKEN: ${name}`, ...findings.slice(0, 10)].join('\n  '));
    hasPassed = Object.keys(broken).length === 0;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    await campaign.world.stop({ keepFolder: !hasPassed });
    if (existsSync(campaign.world.folder))
      say(`The logs and the database are kept in ${campaign.world.folder}`);
  }
  return hasPassed;
}

console.log(`Seed ${options.seed}`);
const backends = options.backend ? [options.backend] : BACKENDS;
let hasPassed = true;
for (const backend of backends)
  hasPassed &&= await runOn(backend, Math.ceil(options.count / backends.length));
console.log(`Seed ${options.seed}: ${hasPassed ? 'every invariant held' : 'FAILED'}.`);
process.exitCode = hasPassed ? 0 : 1;
