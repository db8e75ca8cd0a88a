import { codeOf, messageOf, Refusal } from '#libs/errors';
import { program } from './program.js';
import { printError } from './terminal/output.js';

// A reader that has seen enough, such as `head`, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO'].includes(codeOf(error) ?? '')) throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  printError(messageOf(error), error instanceof Refusal ? error.details : {});
  process.exitCode = 1;
}
