import type { Command } from 'commander';
import { toNumber } from '../options.js';
import { stopSignals } from '../service/stop-signals.js';

interface Options {
  secondsPerDay: number;
  stay?: boolean;
  open: boolean;
}

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('watch both triggers fire on generated data, then explore it in the console')
    .option('--seconds-per-day <seconds>', 'how fast its clock runs', toNumber, 0.3)
    .option('--stay', 'serve the console until Ctrl-C (default on a terminal)')
    .option('--no-stay', 'end once both triggers have fired')
    .option('--no-open', 'print the link to the console without opening a browser')
    .action(async ({ secondsPerDay, stay, open }: Options) => {
      const { stop } = stopSignals();
      const { runDemo } = await import('../demo/demo.js');
      const { isTTY } = process.stdout;
      await runDemo({ secondsPerDay, stays: stay ?? isTTY, opensBrowser: open && isTTY }, stop);
    });
}
