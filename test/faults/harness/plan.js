import { FAULTS } from './faults.js';
import { STEPS } from './steps.js';

/** The seed's endless list of faults. It opens with one of each quick kind, so that a short run has them all. */
export function* planFaults(random, backend) {
  const kinds = Object.keys(FAULTS).filter((kind) => backend === 'redis' || !FAULTS[kind].needsRedis);
  const steps = new Map(kinds.map((kind) => [kind, random.fork(kind).deal(Object.keys(STEPS))]));
  const opening = kinds.filter((kind) => !FAULTS[kind].isSlow);
  const deck = random.deal(kinds.flatMap((kind) => Array(FAULTS[kind].share).fill(kind)));

  for (let number = 1; ; number++) {
    const kind = opening.shift() ?? deck.next().value;
    const step = FAULTS[kind].isAimed ? steps.get(kind).next().value : null;
    yield { number, kind, step, random: random.fork(number) };
  }
}
