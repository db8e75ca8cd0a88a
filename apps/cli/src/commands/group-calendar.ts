import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Page } from '#libs/fields';
import type { GroupStatus, GroupView, WindowView } from '#libs/groups';
import { connect, route } from '../client.js';
import { toFutureTime, toNumber } from '../options.js';
import { print, printFile } from '../terminal/output.js';
import { table, when } from '../terminal/table.js';
import { describeFreezes } from '../views/group.js';

type Freezes = GroupView['freezes'];

export function addGroupCalendarCommands(group: Command): void {
  group
    .command('windows <name>')
    .description('preview its coming maintenance windows')
    .option('--from <time>', 'default: now', toFutureTime)
    .option('--count <count>', 'default: 10', toNumber)
    .action(async (name: string, query: object) => {
      const page = await connect().get<Page<WindowView>>(route`/groups/${name}/windows`, query);
      const listed = table(
        page.items,
        { OPENS: ({ start }) => when(start), CLOSES: ({ end }) => when(end), FROZEN: ({ frozen }) => frozen },
        'It has no windows, so a cycle may start at any time outside a freeze.',
      );
      print(page, listed);
    });

  group
    .command('calendar <name>')
    .description('print its cycles and freezes as iCalendar')
    .action(async (name: string) => {
      const calendar = await text(await connect().download(route`/groups/${name}/calendar.ics`));
      printFile({ calendar }, calendar);
    });

  group
    .command('freeze <name>')
    .description('add a span in which no cycle starts')
    .option('--from <time>', 'default: now', toFutureTime)
    .requiredOption(
      '--until <time>',
      'the first moment after it: a date, a time, or a span from now such as 2w',
      toFutureTime,
    )
    .option('--reason <text>', 'shown in status')
    .action((name: string, given: { from?: string; until: string; reason?: string }) =>
      changeFreezes(name, (freezes) => [
        ...freezes,
        { ...given, from: given.from ?? new Date().toISOString() },
      ]),
    );

  group
    .command('unfreeze <name>')
    .description('drop the freezes that have begun')
    .option('--all', 'also those to come')
    .action((name: string, { all }: { all?: boolean }) =>
      changeFreezes(name, (freezes) => freezes.filter(({ from }) => !all && new Date(from) > new Date())),
    );
}

async function changeFreezes(name: string, change: (freezes: Freezes) => Freezes): Promise<void> {
  const client = connect();
  const { freezes, version } = await client.get<GroupView>(route`/groups/${name}`);
  const saved = await client.send<GroupView>('PATCH', route`/groups/${name}`, {
    freezes: change(freezes),
    version,
  });
  const { explanation, alerts } = await client.get<GroupStatus>(route`/groups/${name}/status`);
  print(saved, [
    `Freezes: ${describeFreezes(saved.freezes) || 'none'}.`,
    explanation,
    ...alerts.map((alert) => `ALERT: ${alert}`),
  ]);
}
