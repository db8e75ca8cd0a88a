import type { Command } from 'commander';
import type { IssuedToken, Token } from '#libs/tokens';
import { connect, route } from '../client.js';
import { toFutureTime } from '../options.js';
import { print } from '../terminal/output.js';
import { table, when } from '../terminal/table.js';

export function addTokenCommands(program: Command): void {
  const token = program.command('token').alias('tokens').description('make and revoke API tokens');

  token
    .command('list', { isDefault: true })
    .description('list tokens')
    .action(async () => {
      const page = await connect().all<Token>('/tokens');
      const listed = table(page.items, {
        TOKEN: ({ name }) => name,
        ROLE: ({ role }) => role,
        CREATED: ({ createdAt }) => when(createdAt),
        EXPIRES: ({ expiresAt }) => when(expiresAt),
        REVOKED: ({ revokedAt }) => when(revokedAt),
      });
      print(page, listed);
    });

  token
    .command('add <name>')
    .description('make a token and show its secret, once')
    .requiredOption('--role <role>', 'viewer, operator, admin, uploader, calendar or monitor')
    .option('--until <time>', 'a date, a time, or a span such as 90d', toFutureTime)
    .action(async (name: string, { role, until }: { role: string; until?: string }) => {
      const issued = await connect().send<IssuedToken>('POST', '/tokens', { name, role, expiresAt: until });
      print(issued, [`Token ${name} has the role ${role}. Its secret is not shown again:`, issued.token]);
    });

  token
    .command('revoke <name>')
    .description('revoke a token at once')
    .action(async (name: string) => {
      print(await connect().send<Token>('DELETE', route`/tokens/${name}`), `Token ${name} is revoked.`);
    });
}
