// Times the hybrid solver over a sweep of disruption costs.
// Usage: node test/bench/hybrid-solve.js
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { optimalPlan } from '#libs/policy';
import { median, printMachine, printTable } from './figures.js';

const SETUP_COSTS = [1e-3, 1, 1e3, 1e6, 1e7, 1e15];
const WARM_REPEATS = 9;

/** Every other decade, and the band around √(2c_s) in which both thresholds matter. */
function disruptionCosts(setupCost) {
  const decades = [1e-9, 1e-7, 1e-5, 1e-3, 0.1, 10, 1e3, 1e5, 1e7];
  const band = [0.05, 0.5, 1, 2, 5].map((multiple) => multiple * Math.sqrt(2 * setupCost));
  return [...decades, ...band];
}

function solveMs(setupCost, disruptionCost) {
  const startedAt = performance.now();
  optimalPlan('hybrid', { setupCost, disruptionCost, arrivalsPerDay: 1, meanSeverity: 1 });
  return performance.now() - startedAt;
}

/** The first solve of a new process, before the JIT has seen the code. */
function coldMs(setupCost, disruptionCost) {
  const args = [fileURLToPath(import.meta.url), String(setupCost), String(disruptionCost)];
  return Number(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function warmMs(setupCost, disruptionCost) {
  return median(Array.from({ length: WARM_REPEATS }, () => solveMs(setupCost, disruptionCost)));
}

function printFigures() {
  const rows = SETUP_COSTS.map((setupCost) => {
    const [warm, cold] = [warmMs, coldMs].map((measure) =>
      disruptionCosts(setupCost).map((disruptionCost) => measure(setupCost, disruptionCost)),
    );
    return {
      c_s: setupCost.toExponential(),
      'Warm median, ms': median(warm),
      'Warm worst, ms': Math.max(...warm),
      'Cold median, ms': median(cold),
      'Cold worst, ms': Math.max(...cold),
    };
  });
  printTable(`One hybrid solve, over ${disruptionCosts(1).length} values of c_d`, rows);
  printMachine();
}

const coldCase = process.argv.slice(2).map(Number);
if (coldCase.length === 2) process.stdout.write(String(solveMs(...coldCase)));
else printFigures();
