import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Verification } from '#libs/audit';
import { DAY_MS, later } from '#libs/clock';
import { Config, packagePath } from '#libs/config';
import { type Cycle, Sweep } from '#libs/cycles';
import { counted } from '#libs/phrases';
import type { SignInLink } from '#libs/tokens';
import { Client } from '../client.js';
import { ROLE_NAMES } from '../service/roles.js';
import { startService } from '../service/service.js';
import { print, say } from '../terminal/output.js';
import { Estate, MIRROR } from './estate.js';
import { DemoClock, Stage } from './stage.js';
import { Story } from './story.js';

const HISTORY_DAYS = 95;
const SLOW_LINE_MS = 1500;

export interface DemoOptions {
  secondsPerDay: number;
  /** After the story, goes on to fill the console and serves it until stopped. */
  stays: boolean;
  opensBrowser: boolean;
}

/** Runs the real service in a throwaway home. Nothing is taken from the environment, so it reaches no real data. */
export async function runDemo(options: DemoOptions, stop: AbortSignal): Promise<void> {
  say([
    'patchtide demo: every advisory here is GENERATED, and the clock is sped up.',
    'It runs the real service on a throwaway database. Your own data and servers are not touched.',
    '',
  ]);
  const home = await mkdtemp(join(tmpdir(), 'patchtide-demo-'));
  try {
    const token = randomUUID();
    const config = new Config({
      PATCHTIDE_HOME: home,
      PATCHTIDE_PORT: '0',
      PATCHTIDE_ADMIN_TOKEN: token,
      PATCHTIDE_LOG_LEVEL: 'error',
      PATCHTIDE_SHUTDOWN_SECONDS: '10',
    });
    const executors = { pretend: pretend(0), 'pretend-slowly': pretend(SLOW_LINE_MS) };
    await writeFile(
      config.hostFilePath,
      JSON.stringify({ executors, folders: { [MIRROR]: join(home, MIRROR) } }),
    );

    const clock = new DemoClock();
    clock.stopAt(later(new Date(), -HISTORY_DAYS * DAY_MS));
    const service = await startService(config, ROLE_NAMES, clock);
    try {
      const sweep = service.app.get(Sweep);
      const stage = new Stage(new Client(String(service.url), token), clock, () => sweep.run());
      const cycles = await new Story(stage).tell(options.secondsPerDay, stop);
      if (stop.aborted) return;
      await (options.stays ? showConsole(stage, { home, token, ...options }, stop) : conclude(stage, cycles));
    } finally {
      await service.stop();
    }
  } finally {
    await rm(home, { recursive: true, force: true });
  }
}

function pretend(pauseMs: number): object {
  const script = packagePath('dist/apps/cli/src/demo/pretend-to-patch.js');
  return { kind: 'command', run: [process.execPath, script, String(pauseMs)] };
}

async function conclude({ client }: Stage, cycles: Cycle[]): Promise<void> {
  const audit = await client.get<Verification>('/audit/verify');
  print({ generated: true, cycles, audit }, [
    `The audit log holds ${counted(audit.entries, 'entry', 'entries')}, and ${audit.valid ? 'verifies' : 'DOES NOT verify'}.`,
    'The demo and its data are now removed. To use your own feeds, start with `patchtide serve`.',
  ]);
}

async function showConsole(
  stage: Stage,
  { home, token, opensBrowser }: DemoOptions & { home: string; token: string },
  stop: AbortSignal,
): Promise<void> {
  const { client, clock } = stage;
  say('Adding three more groups and playing on until today, for the console...');
  const estate = await Estate.found(stage);
  await estate.playUntil(new Date(), stop);
  if (stop.aborted) return;
  clock.letGo();
  await estate.setScene(home);

  const link = async (): Promise<string> =>
    client.url + (await client.send<SignInLink>('POST', '/session/links')).path;
  const url = await link();
  print({ generated: true, url, token }, [
    '',
    `Open the console: ${url}`,
    `That link works once. After that, sign in with the token ${token}`,
    'Ctrl-C ends the demo and removes its data.',
  ]);
  if (opensBrowser) openBrowser(await link());
  await estate.keepBusy(stop);
  await estate.endRollouts();
}

function openBrowser(url: string): void {
  const isMac = process.platform === 'darwin';
  if (!isMac && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return;
  // Detached, or Ctrl-C would close a browser that this started. If it cannot start, the printed link remains.
  spawn(isMac ? 'open' : 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
