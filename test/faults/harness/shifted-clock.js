// Loaded into each role with --import. It shifts the wall clock by what a file says, and rereads that at SIGUSR2.
// Timers keep their pace, as they do when a machine's clock is set.
import { readFileSync } from 'node:fs';

const read = () => Number(readFileSync(process.env.CLOCK_SHIFT_FILE, 'utf8'));
let shiftMs = read();
process.on('SIGUSR2', () => (shiftMs = read()));

const trueNow = Date.now;
Date.now = () => trueNow() + shiftMs;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, derived) =>
    Reflect.construct(target, args.length > 0 ? args : [Date.now()], derived),
});
