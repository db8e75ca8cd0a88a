import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { invalidInput } from '#libs/errors';
import { type HostFile, HostFileReader } from './host-file.js';
import { passwordsIn, secretsIn } from './secrets.js';

/** Never passed on to a command. */
export const SECRET_VARIABLES = ['PATCHTIDE_ADMIN_TOKEN', 'PATCHTIDE_TOKEN', 'DATABASE_URL', 'REDIS_URL'];

const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const PORT_RANGE = 'must be a port number from 0 to 65535';

const portSchema = z.coerce.number(PORT_RANGE).int(PORT_RANGE).min(0, PORT_RANGE).max(65_535, PORT_RANGE);

const DAYS_RULE = 'must be a number of days from 1 to 36500, or "forever"';
const keepSchema = z
  .union([z.literal('forever'), z.coerce.number().min(1, DAYS_RULE).max(36_500, DAYS_RULE)], DAYS_RULE)
  .default(400);

const RATE_RULE = 'must be a whole number from 1 up, or "unlimited"';
const SWEEP_RULE = 'must be a number of seconds from 1 to 60';

const environmentSchema = z.object({
  PATCHTIDE_HOME: z.string().optional(),
  PATCHTIDE_CONFIG_FILE: z.string().optional(),
  PATCHTIDE_HOST: z.string().default('127.0.0.1'),
  PATCHTIDE_PORT: portSchema.default(8470),
  PATCHTIDE_HEALTH_PORT: portSchema.optional(),
  PATCHTIDE_ADMIN_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII without spaces')
    .optional(),
  PATCHTIDE_PUBLIC_URL: z
    .url({ protocol: /^https?$/, error: 'must be a URL such as https://patchtide.example.org' })
    .optional(),
  PATCHTIDE_AUDIT_KEY_FILE: z.string().optional(),
  PATCHTIDE_LOG_LEVEL: z.enum(LOG_LEVELS).default('info'),
  PATCHTIDE_MAX_UPLOAD_MB: z.coerce.number().positive().default(512),
  PATCHTIDE_SHUTDOWN_SECONDS: z.coerce.number().min(0).max(604_800).default(20),
  PATCHTIDE_SWEEP_SECONDS: z.coerce.number(SWEEP_RULE).min(1, SWEEP_RULE).max(60, SWEEP_RULE).default(10),
  PATCHTIDE_REQUESTS_PER_MINUTE: z
    .union([z.literal('unlimited'), z.coerce.number().int(RATE_RULE).min(1, RATE_RULE)], RATE_RULE)
    .default(12_000),
  PATCHTIDE_KEEP_OUTPUT_DAYS: keepSchema,
  PATCHTIDE_KEEP_REVISION_DAYS: keepSchema,
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgresql://')
    .optional(),
  REDIS_URL: z
    .string()
    .regex(/^rediss?:\/\//, 'must start with redis:// or rediss://')
    .optional(),
});

export class Config {
  readonly home: string;
  readonly host: string;
  readonly port: number;
  readonly healthPort: number | undefined;
  readonly adminToken: string | undefined;
  readonly givenPublicUrl: string | undefined;
  readonly logLevel: LogLevel;
  readonly maxUploadBytes: number;
  readonly shutdownGraceMs: number;
  readonly sweepEveryMs: number;
  readonly requestsPerMinute: number | 'unlimited';
  readonly keepOutputDays: number | 'forever';
  readonly keepRevisionDays: number | 'forever';
  readonly databaseUrl: string | undefined;
  readonly redisUrl: string | undefined;

  readonly hostFilePath: string;
  /** The token made at first start, for the local CLI. */
  readonly tokenPath: string;
  /** Where a running API says that it listens, for the local CLI. */
  readonly addressPath: string;
  /** The private key that signs audit checkpoints. */
  readonly auditKeyPath: string;
  /** Their copy outside the database. */
  readonly checkpointsPath: string;

  private readonly hostFileReader: HostFileReader;

  constructor(environment: NodeJS.ProcessEnv) {
    const set = Object.entries(environment).filter(([, value]) => value);
    const result = environmentSchema.safeParse(Object.fromEntries(set));
    if (!result.success) throw invalidInput(result.error.issues);
    const variables = result.data;

    this.home = resolve(variables.PATCHTIDE_HOME ?? join(homedir(), '.patchtide'));
    this.host = variables.PATCHTIDE_HOST;
    this.port = variables.PATCHTIDE_PORT;
    this.healthPort = variables.PATCHTIDE_HEALTH_PORT;
    this.adminToken = variables.PATCHTIDE_ADMIN_TOKEN;
    this.givenPublicUrl = variables.PATCHTIDE_PUBLIC_URL?.replace(/\/+$/, '');
    this.logLevel = variables.PATCHTIDE_LOG_LEVEL;
    this.maxUploadBytes = Math.ceil(variables.PATCHTIDE_MAX_UPLOAD_MB * 2 ** 20);
    this.shutdownGraceMs = variables.PATCHTIDE_SHUTDOWN_SECONDS * 1000;
    this.sweepEveryMs = variables.PATCHTIDE_SWEEP_SECONDS * 1000;
    this.requestsPerMinute = variables.PATCHTIDE_REQUESTS_PER_MINUTE;
    this.keepOutputDays = variables.PATCHTIDE_KEEP_OUTPUT_DAYS;
    this.keepRevisionDays = variables.PATCHTIDE_KEEP_REVISION_DAYS;
    this.databaseUrl = variables.DATABASE_URL;
    this.redisUrl = variables.REDIS_URL;

    this.hostFilePath = resolve(variables.PATCHTIDE_CONFIG_FILE ?? join(this.home, 'patchtide.yaml'));
    this.tokenPath = join(this.home, 'admin-token');
    this.addressPath = join(this.home, 'address');
    this.auditKeyPath = resolve(variables.PATCHTIDE_AUDIT_KEY_FILE ?? join(this.home, 'audit-key.pem'));
    this.checkpointsPath = join(this.home, 'audit-checkpoints.jsonl');
    this.hostFileReader = new HostFileReader(this.hostFilePath);
  }

  /** Where others reach the API. Without the variable, that is where this home's API listens. */
  publicUrl(): string {
    if (this.givenPublicUrl) return this.givenPublicUrl;
    return existsSync(this.addressPath)
      ? readFileSync(this.addressPath, 'utf8')
      : `http://127.0.0.1:${this.port}`;
  }

  hostFile(): HostFile {
    return this.hostFileReader.read();
  }

  /** What no log may show. */
  secrets(): string[] {
    const given = [this.adminToken ?? [], passwordsIn(this.databaseUrl), passwordsIn(this.redisUrl)].flat();
    try {
      return [...given, ...secretsIn(this.hostFile())];
    } catch {
      // Nothing uses the secrets of a file that cannot be read.
      return given;
    }
  }
}
