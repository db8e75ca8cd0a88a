import type { Command } from 'commander';
import type { SignInLink } from '#libs/tokens';
import { connect } from '../client.js';
import { print } from '../terminal/output.js';

export function addConsoleCommand(program: Command): void {
  program
    .command('console')
    .description('print a link that signs you in to the web console')
    .action(async () => {
      const client = connect();
      const { path, expiresAt } = await client.send<SignInLink>('POST', '/session/links');
      const url = client.url + path;
      print({ url, expiresAt }, `Open this link within ten minutes. It works once.\n${url}`);
    });
}
