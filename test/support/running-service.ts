import { ROLE_NAMES, type RoleName } from '../../apps/cli/src/service/roles.js';
import { ADMIN_TOKEN, Api, type GroupHandle, unique } from './api.js';
import { createDatabase, query, redisUrl } from './database.js';
import { Home } from './home.js';
import { eventually } from './waiting.js';

export { ROLE_NAMES };
export const START = '2030-03-10T12:00:00.000Z';
const DAY_MS = 86_400_000;

/** The whole service on a real database and queue, with a clock that stands still until the test moves it. */
export class RunningService {
  home!: Home;
  api!: Api;
  databaseUrl!: string;
  private time = START;

  /** Runs for the suite that calls this. */
  static forSuite(environment: NodeJS.ProcessEnv = {}) {
    const running = new RunningService();
    beforeAll(async () => {
      running.home = new Home();
      running.databaseUrl = await createDatabase();
      await running.setTime(START);
      await running.start(ROLE_NAMES, environment);
    });
    // Or every move of the clock would also wake the groups of all earlier tests.
    afterEach(() => running.sql('UPDATE patch_group SET wake_at = NULL'));
    afterAll(async () => {
      const unsound = await running.ask('unsoundDecisions');
      await running.ask('stop');
      running.home.remove();
      // Whatever a suite did, each decision in its log must follow from its recorded inputs.
      expect(unsound).toEqual([]);
    });
    return running;
  }

  /** Runs one of the commands of service-process.mjs. */
  async ask(command: string, ...args: unknown[]) {
    const url = process.env.PATCHTIDE_TEST_SERVICES!.split(' ')[Number(process.env.JEST_WORKER_ID) - 1]!;
    const answer = await fetch(url, { method: 'POST', body: JSON.stringify({ command, args }) });
    const { result, error }: any = await answer.json();
    if (error) throw new Error(error);
    return result;
  }

  async restart(roles: readonly RoleName[] = ROLE_NAMES, environment: NodeJS.ProcessEnv = {}) {
    await this.ask('stop');
    await this.start(roles, environment);
  }

  sql(text: string, values?: unknown[]) {
    return query(this.databaseUrl, text, values);
  }

  /** The time so many days from now. */
  in(days: number) {
    return new Date(Date.parse(this.time) + Math.round(days * DAY_MS)).toISOString();
  }

  /** Rows of a plain list, published now. */
  advisories(count: number, severity: string, fields: object = {}) {
    return Array.from({ length: count }, () => ({
      id: unique('TEST'),
      published: this.in(0),
      severity,
      ...fields,
    }));
  }

  /** Moves the clock without waking the controller. */
  setTime(time: string) {
    this.time = time;
    return this.ask('setTime', time);
  }

  async goTo(time: string) {
    await this.setTime(time);
    await this.decided();
  }

  /** Once this resolves, every group has been decided on its present state: what has not fired will not. */
  decided() {
    return this.ask('sweep');
  }

  /** The group's cycles, once none is due, running or free to start. */
  async settled(group: GroupHandle) {
    await eventually(`${group.name} to settle`, async () => {
      await this.decided();
      const { state, openCycleId, heldUntil } = await group.status();
      if (!openCycleId) return state !== 'due';
      return (
        heldUntil !== null ||
        ['waiting', 'proposed'].includes((await this.api.get(`/cycles/${openCycleId}`)).state)
      );
    });
    await this.decided();
    return group.story();
  }

  async start(roles: readonly RoleName[], environment: NodeJS.ProcessEnv) {
    const url = await this.ask('start', roles, {
      PATCHTIDE_HOME: this.home.path,
      PATCHTIDE_PORT: '0',
      PATCHTIDE_SWEEP_SECONDS: '5',
      PATCHTIDE_ADMIN_TOKEN: ADMIN_TOKEN,
      PATCHTIDE_LOG_LEVEL: process.env.PATCHTIDE_TEST_LOG_LEVEL ?? 'silent',
      PATCHTIDE_SHUTDOWN_SECONDS: '0',
      DATABASE_URL: this.databaseUrl,
      REDIS_URL: redisUrl(),
      ...environment,
    });
    this.api = new Api(url);
  }
}
