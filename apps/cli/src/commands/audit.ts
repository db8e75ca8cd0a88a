import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import type { AuditEntry } from '#libs/audit';
import { codeOf } from '#libs/errors';
import type { Page } from '#libs/fields';
import { duration } from '#libs/phrases';
import type { Recomputed, Story } from '#libs/review';
import { connect, route } from '../client.js';
import { cursorOption, limitOption, moreHint, toNumber, toPastTime } from '../options.js';
import { print } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { fields, table, when } from '../terminal/table.js';
import { addVerifyCommands } from './audit-verify.js';

export function addAuditCommands(program: Command): void {
  const audit = program.command('audit').description('search, export and verify the audit log');

  withFilters(audit.command('list', { isDefault: true }))
    .description('list the latest entries')
    .addOption(limitOption())
    .addOption(cursorOption())
    .action(list);
  audit
    .command('show')
    .description('show an entry with all its numbers')
    .argument('<seq>', 'its number', toNumber)
    .action(show);
  audit.command('story <group> <advisory>').description('how long an advisory waited, and why').action(tell);
  withFilters(audit.command('export [file]'))
    .description('write the log (default: all of it, to standard output)')
    .addOption(
      new Option('--format <format>', 'default: csv for a .csv file, else jsonl').choices(['jsonl', 'csv']),
    )
    .action(exportLog);
  addVerifyCommands(audit);
}

function withFilters(command: Command): Command {
  return command
    .option('--search <words>', "words of the message, or an advisory's id")
    .option('--group <name>', 'only this group')
    .option('--actor <name>', "only this token's name, or one such as system:controller")
    .option('--kind <kind>', 'only this kind, such as decision.fire, or a family, such as decision')
    .option('--advisory <id>', 'only entries that name or list this advisory')
    .option('--cycle <id>', 'only this cycle', toNumber)
    .option('--from <time>', 'a date, a time, or a span ago such as 7d', toPastTime)
    .option('--to <time>', 'likewise; not included', toPastTime);
}

async function list({ search, ...query }: { search?: string }): Promise<void> {
  const page = await connect().get<Page<AuditEntry>>('/audit', { ...query, q: search });
  const listed = table(page.items.toReversed(), {
    SEQ: ({ seq }) => String(seq),
    TIME: ({ at }) => when(at),
    ACTOR: ({ actor }) => actor,
    KIND: ({ kind }) => kind,
    GROUP: ({ group }) => group,
    MESSAGE: ({ message }) => message,
  });
  print(page, [listed, moreHint(page)]);
}

async function show(seq: number): Promise<void> {
  const entry = await connect().get<AuditEntry & { recomputed: Recomputed | null }>(route`/audit/${seq}`);
  const { at, actor, kind, group, message, hash, data, recomputed } = entry;
  const facts = fields({
    Time: when(at),
    Actor: actor,
    Kind: kind,
    Group: group,
    Message: message,
    Hash: hash,
    Recomputed: recomputed && `${recomputed.agrees ? 'Agrees' : 'DOES NOT AGREE'}. ${recomputed.explanation}`,
  });
  print(entry, [facts, JSON.stringify(data, null, 2)]);
}

async function tell(group: string, advisory: string): Promise<void> {
  const story = await connect().get<Story>(route`/groups/${group}/advisories/${advisory}/story`);
  const waits = table(story.waits, {
    FROM: ({ from }) => when(from),
    WAITED: ({ days }) => duration(days),
    WHY: ({ reason }) => reason,
  });
  const events = table(story.events, {
    TIME: ({ at }) => when(at),
    SEQ: ({ seq }) => (seq === null ? null : String(seq)),
    EVENT: ({ message }) => message,
  });
  print(story, [story.summary, ...(story.waits.length > 0 ? [waits] : []), events]);
}

async function exportLog(
  file: string | undefined,
  {
    search,
    format = /\.csv$/i.test(file ?? '') ? 'csv' : 'jsonl',
    ...filter
  }: { search?: string; format?: string },
): Promise<void> {
  const log = await connect().download('/audit/export', { ...filter, format, q: search });
  if (!file) {
    await pipeline(log, process.stdout, { end: false }).catch((error: unknown) => {
      if (codeOf(error) !== 'EPIPE') throw error;
    });
    return;
  }
  // A cut export would still verify, so it never gets the file's name.
  const draft = `${file}.part`;
  try {
    await withProgress(
      () => 'Exporting',
      () => pipeline(log, createWriteStream(draft)),
    );
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
  print({ file }, `The audit log is in ${file}.`);
}
