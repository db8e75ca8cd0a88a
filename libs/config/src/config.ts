import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { invalidInput } from '#libs/errors';
import { type HostFile, readHostFile } from './host-file.js';

/** Never passed on to a command. */
export const SECRET_VARIABLES = ['PATCHTIDE_ADMIN_TOKEN', 'PATCHTIDE_TOKEN', 'DATABASE_URL', 'REDIS_URL'];

const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const PORT_RANGE = 'must be a port number from 0 to 65535';

const environmentSchema = z.object({
  PATCHTIDE_HOME: z.string().optional(),
  PATCHTIDE_HOST: z.string().default('127.0.0.1'),
  PATCHTIDE_PORT: z.coerce.number(PORT_RANGE).int(PORT_RANGE).min(0).max(65_535, PORT_RANGE).default(8470),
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
  readonly adminToken: string | undefined;
  private readonly givenPublicUrl: string | undefined;
  readonly logLevel: LogLevel;
  readonly maxUploadBytes: number;
  readonly shutdownGraceMs: number;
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

  constructor(environment: NodeJS.ProcessEnv) {
    const set = Object.entries(environment).filter(([, value]) => value);
    const result = environmentSchema.safeParse(Object.fromEntries(set));
    if (!result.success) throw invalidInput(result.error.issues);
    const variables = result.data;

    this.home = resolve(variables.PATCHTIDE_HOME ?? join(homedir(), '.patchtide'));
    this.host = variables.PATCHTIDE_HOST;
    this.port = variables.PATCHTIDE_PORT;
    this.adminToken = variables.PATCHTIDE_ADMIN_TOKEN;
    this.givenPublicUrl = variables.PATCHTIDE_PUBLIC_URL?.replace(/\/+$/, '');
    this.logLevel = variables.PATCHTIDE_LOG_LEVEL;
    this.maxUploadBytes = Math.ceil(variables.PATCHTIDE_MAX_UPLOAD_MB * 2 ** 20);
    this.shutdownGraceMs = variables.PATCHTIDE_SHUTDOWN_SECONDS * 1000;
    this.databaseUrl = variables.DATABASE_URL;
    this.redisUrl = variables.REDIS_URL;

    this.hostFilePath = join(this.home, 'patchtide.yaml');
    this.tokenPath = join(this.home, 'admin-token');
    this.addressPath = join(this.home, 'address');
    this.auditKeyPath = resolve(variables.PATCHTIDE_AUDIT_KEY_FILE ?? join(this.home, 'audit-key.pem'));
    this.checkpointsPath = join(this.home, 'audit-checkpoints.jsonl');
  }

  /** Where others reach the API. Without the variable, that is where this home's API listens. */
  publicUrl(): string {
    if (this.givenPublicUrl) return this.givenPublicUrl;
    return existsSync(this.addressPath)
      ? readFileSync(this.addressPath, 'utf8')
      : `http://127.0.0.1:${this.port}`;
  }

  /** Read at each use, so that an edit needs no restart. */
  hostFile(): HostFile {
    return readHostFile(this.hostFilePath);
  }
}
