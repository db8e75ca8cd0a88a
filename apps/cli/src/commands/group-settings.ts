import type { Command } from 'commander';
import type { GroupStatus, GroupVersion, GroupView, WhatIf } from '#libs/groups';
import { connect, route } from '../client.js';
import { toNumber } from '../options.js';
import { askIfPresent, confirmLoss } from '../terminal/confirm.js';
import { print, say } from '../terminal/output.js';
import { table, when } from '../terminal/table.js';
import { describeGroup, describeWhatIf } from '../views/group.js';
import { describeStatus } from '../views/status.js';
import { type GroupOptions, toRequest, withGroupOptions } from './group-options.js';

interface SaveOptions {
  dryRun?: boolean;
  reason?: string;
  ifVersion?: number;
  yes?: boolean;
}

export function addGroupSettingsCommands(group: Command): void {
  group.command('list', { isDefault: true }).description('list groups').action(list);

  withGroupOptions(group.command('add <name>'), true)
    .description('create a group and show its first plan')
    .action(async (name: string, options: GroupOptions) => {
      const client = connect();
      const created = await client.send<GroupView>('POST', '/groups', { name, ...toRequest(options, true) });
      print(created, describeStatus(await client.get<GroupStatus>(route`/groups/${name}/status`)));
    });

  group
    .command('show <name>')
    .description("show a group's settings")
    .action(async (name: string) => {
      const found = await connect().get<GroupView>(route`/groups/${name}`);
      print(found, describeGroup(found));
    });

  withSaveOptions(withGroupOptions(group.command('set <name>'), false))
    .description('change settings, showing what the change does')
    .action(async (name: string, options: GroupOptions & SaveOptions) => {
      const change = { ...toRequest(options, false), reason: options.reason };
      await previewAndSave(name, change, options, (version) =>
        connect().send('PATCH', route`/groups/${name}`, { ...change, version }),
      );
    });

  withSaveOptions(group.command('restore <name>'))
    .description("save an earlier version's settings again, showing what that does")
    .argument('<version>', 'as `group history` lists it', toNumber)
    .action(async (name: string, earlier: number, options: SaveOptions) => {
      const client = connect();
      const path = route`/groups/${name}/versions/${earlier}`;
      await previewAndSave(name, await client.get<object>(`${path}/change`), options, (version) =>
        client.send('POST', `${path}/restore`, { version, reason: options.reason }),
      );
    });

  group.command('history <name>').description('list the versions of its settings').action(history);

  group
    .command('remove <name>')
    .description('delete a group and its cycles; its audit entries stay')
    .option('--yes', 'do not ask')
    .action(async (name: string, { yes }: { yes?: boolean }) => {
      await confirmLoss(`This deletes group ${name}, its cycles and its record of what is patched.`, yes);
      await connect().send('DELETE', route`/groups/${name}`);
      print({ removed: name }, `Group ${name} is deleted.`);
    });
}

async function list(): Promise<void> {
  const page = await connect().all<GroupView>('/groups');
  const listed = table(
    page.items,
    {
      GROUP: ({ name }) => name,
      POLICY: ({ policy }) => policy.kind,
      'SETUP COST': ({ costs }) => costs.setup,
      'DISRUPTION COST': ({ costs }) => costs.disruption,
      EXECUTOR: ({ executor }) => executor,
      FEEDS: ({ feeds }) => feeds.join(', '),
    },
    'There are no groups yet. Make one with `patchtide group add`.',
  );
  print(page, listed);
}

function withSaveOptions(command: Command): Command {
  return command
    .option('--dry-run', 'only show what it would do')
    .option('--reason <text>', 'for the audit log')
    .option('--if-version <version>', 'save only if this version is still current', toNumber)
    .option('--yes', 'do not ask before a change that starts a cycle');
}

async function previewAndSave(
  name: string,
  change: object,
  options: SaveOptions,
  saveOver: (version: number) => Promise<GroupView>,
): Promise<void> {
  const request = options.ifVersion === undefined ? change : { ...change, version: options.ifVersion };
  const whatIf = await connect().send<WhatIf>('POST', route`/groups/${name}/what-if`, request);
  if (options.dryRun) {
    print(whatIf, [...describeWhatIf(whatIf), 'Nothing was saved.']);
    return;
  }

  say(describeWhatIf(whatIf));
  if (whatIf.wouldFireNow && !options.yes) await askIfPresent('Save it and start the cycle?');
  // Saved only over the version that the preview was made from.
  const { version } = whatIf.settings;
  const saved = await saveOver(version);
  print(
    saved,
    saved.version === version
      ? 'No setting differs, so nothing was saved.'
      : `Saved as version ${saved.version}.`,
  );
}

async function history(name: string): Promise<void> {
  const page = await connect().all<GroupVersion>(route`/groups/${name}/versions`);
  const listed = table(page.items, {
    VERSION: ({ version }) => version,
    SAVED: ({ savedAt }) => when(savedAt),
    BY: ({ actor }) => actor,
    POLICY: ({ settings }) => settings.policy.kind,
    'SETUP COST': ({ settings }) => settings.costs.setup,
    'DISRUPTION COST': ({ settings }) => settings.costs.disruption,
    REASON: ({ reason }) => reason,
  });
  print(page, listed);
}
