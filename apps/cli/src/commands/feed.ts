import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import { HOUR_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { PRESETS, PROTOCOL_KINDS } from '#libs/protocols';
import type { Feed, RejectedDocument } from '#libs/sources';
import { type Client, connect, route } from '../client.js';
import { confirmLoss } from '../terminal/confirm.js';
import { print } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { describeFeed, feedTable, presetTable, rejectedTable } from '../views/feed.js';
import { type FeedOptions, toChange, toSettings, unsetOption, withFeedOptions } from './feed-options.js';

const SYNC_CHECK_MS = 300;
const SYNC_WAIT_MS = 6 * HOUR_MS;

export function addFeedCommands(program: Command): void {
  const feed = program.command('feed').alias('feeds').description('add and watch sources of advisories');

  feed
    .command('list', { isDefault: true })
    .description('list feeds with their health')
    .action(async () => {
      const page = await connect().all<Feed>('/feeds');
      print(page, feedTable(page.items));
    });

  feed
    .command('presets')
    .description('list the vendors that `feed add` knows by name')
    .action(() => {
      print({ items: PRESETS, nextCursor: null }, presetTable([...PRESETS]));
    });

  withFeedOptions(feed.command('add <name>'))
    .description("add a feed: a preset's name is enough; otherwise give --url, --folder or --kind push")
    .option('--preset <name>', 'a preset, for a feed with another name')
    .addOption(
      new Option('--kind <kind>', 'the protocol at --url, or push for uploads')
        .choices(['push', ...PROTOCOL_KINDS])
        .conflicts(['preset', 'folder']),
    )
    .option('--no-wait', 'do not wait for the first poll')
    .action(add);

  feed
    .command('show <name>')
    .description("show a feed's settings and last sync")
    .action(async (name: string) => {
      const found = await connect().get<Feed>(route`/feeds/${name}`);
      print(found, describeFeed(found));
    });

  withFeedOptions(feed.command('set <name>'))
    .description("change a feed's settings")
    .addOption(unsetOption())
    .action(async (name: string, options: FeedOptions) => {
      const changed = await connect().send<Feed>('PATCH', route`/feeds/${name}`, toChange(options));
      print(changed, describeFeed(changed));
    });

  feed
    .command('sync <name>')
    .description('poll now and wait for the result')
    .action(async (name: string) => {
      const client = connect();
      const { requestedAt } = await client.send<{ requestedAt: string }>('POST', route`/feeds/${name}/sync`);
      await awaitSync(client, name, requestedAt);
    });

  feed
    .command('rejected <name>')
    .description('list the documents that were set aside')
    .option('--clear', 'empty the list afterwards')
    .action(async (name: string, { clear }: { clear?: boolean }) => {
      const client = connect();
      const page = await client.all<RejectedDocument>(route`/feeds/${name}/rejected`);
      if (clear) await client.send('DELETE', route`/feeds/${name}/rejected`);
      print(page, rejectedTable(page.items));
    });

  feed
    .command('remove <name>')
    .description('delete a feed that no group uses')
    .option('--yes', 'do not ask')
    .action(async (name: string, { yes }: { yes?: boolean }) => {
      await confirmLoss(`This deletes feed ${name} and its advisories.`, yes);
      await connect().send('DELETE', route`/feeds/${name}`);
      print({ removed: name }, `Feed ${name} is deleted.`);
    });
}

interface AddOptions extends FeedOptions {
  kind?: string;
  preset?: string;
  wait: boolean;
}

async function add(name: string, { wait, kind, ...options }: AddOptions): Promise<void> {
  const client = connect();
  const given = (['preset', 'url', 'folder'] as const).find((source) => options[source] !== undefined);
  if (!kind && !given && !PRESETS.some((preset) => preset.name === name)) {
    throw new Refusal(
      'invalid',
      `${name} is not a preset (see \`patchtide feed presets\`). Give --url, --folder or --kind push.`,
    );
  }
  const created = await client.send<Feed>('POST', '/feeds', {
    name,
    kind: kind ?? given ?? 'preset',
    ...toSettings(options),
  });
  if (created.kind !== 'push' && wait) await awaitSync(client, name, created.createdAt);
  else print(created, describeFeed(created));
}

async function awaitSync(client: Client, name: string, requestedAt: string): Promise<void> {
  let progress: string | null = null;
  const synced = await withProgress(
    () => `Polling ${name}: ${progress ?? 'waiting for the ingest role'}. Ctrl-C leaves it running`,
    async () => {
      for (let waitedMs = 0; waitedMs < SYNC_WAIT_MS; waitedMs += SYNC_CHECK_MS) {
        const feed = await client.get<Feed>(route`/feeds/${name}`);
        if (feed.lastAttemptAt && feed.lastAttemptAt >= requestedAt) return feed;
        progress = feed.progress;
        await sleep(SYNC_CHECK_MS);
      }
      throw new Refusal('unavailable', `Feed ${name} has not finished its poll. Is the ingest role running?`);
    },
  );
  print(synced, describeFeed(synced));
  if (synced.lastError !== null || synced.missingCount > 0) process.exitCode = 1;
}
