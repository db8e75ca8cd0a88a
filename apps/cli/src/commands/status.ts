import type { Command } from 'commander';
import type { GroupStatus } from '#libs/groups';
import { connect, route } from '../client.js';
import { print } from '../terminal/output.js';
import { describeAll, describeStatus } from '../views/status.js';

export function addStatusCommand(program: Command): void {
  program
    .command('status [group]')
    .description('where each group stands, what happens next, and why')
    .action(async (name?: string) => {
      const client = connect();
      if (name) {
        const status = await client.get<GroupStatus>(route`/groups/${name}/status`);
        print(status, describeStatus(status));
        return;
      }
      const page = await client.all<GroupStatus>('/statuses');
      print(page, describeAll(page.items));
    });
}
