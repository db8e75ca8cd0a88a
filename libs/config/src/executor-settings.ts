import { z } from 'zod';
import { webhookHeadersSchema, webhookSecretSchema, webhookUrlSchema } from '#libs/webhooks';

// YAML would turn an unquoted 010 or 1.10 into another number, so only text is taken.
const argument = z.string('must be text: put numbers, true and false in quotes');
const argumentList = z.array(argument, 'must be a list of arguments').default([]);

const argv = z
  .array(argument, 'must be a list of the program and its arguments, such as [/usr/local/bin/patch, --yes]')
  .refine(([program]) => Boolean(program), 'must start with a program');

const reboot = z.enum(['never', 'if-required']).default('never');

const everyKind = {
  idempotent: z.boolean().default(false),
  machine: argument.min(1).optional(),
  timeoutSeconds: z.number().positive().max(604_800).default(3600),
  maxOutputBytes: z.int().min(1024).max(16_777_216).default(262_144),
  cwd: z.string().default('.'),
  env: z.record(z.string(), argument).default({}),
  preHook: argv.optional(),
  postHook: argv.optional(),
};

const commandSchema = z.strictObject({
  kind: z.literal('command'),
  ...everyKind,
  run: argv,
  dryRun: argv.optional(),
});
export type CommandSettings = z.infer<typeof commandSchema>;

const localSchema = z
  .strictObject({
    kind: z.enum(['apt', 'dnf']),
    ...everyKind,
    host: argument.min(1).optional(),
    root: argument.regex(/^\/[\w./+@-]*$/, 'must be an absolute path without spaces or quotes').default('/'),
    options: argumentList,
    sudo: z.boolean().default(false),
    reboot,
    rebootCommand: argv.optional(),
  })
  .refine(({ root, reboot, rebootCommand }) => root === '/' || reboot === 'never' || rebootCommand, {
    path: ['rebootCommand'],
    error: 'is needed with another root, since the default would reboot this machine',
  });
export type LocalSettings = z.infer<typeof localSchema>;

const ansibleSchema = z.strictObject({
  kind: z.literal('ansible'),
  ...everyKind,
  inventory: argument.min(1),
  hosts: argument.min(1).default('all'),
  playbook: z.string('must be apt, dnf or the path of a playbook').min(1),
  reboot,
  become: z.boolean().default(true),
  args: argumentList,
});
export type AnsibleSettings = z.infer<typeof ansibleSchema>;

const webhookSchema = z
  .strictObject({
    kind: z.literal('webhook'),
    ...everyKind,
    url: webhookUrlSchema,
    dryRunUrl: webhookUrlSchema.optional(),
    secret: webhookSecretSchema,
    headers: webhookHeadersSchema.default({}),
    completion: z.enum(['callback', 'response']).default('callback'),
  })
  .refine(({ url, dryRunUrl }) => url !== dryRunUrl, {
    path: ['dryRunUrl'],
    error: 'must differ from url, since a receiver that ignores the dryRun flag would patch',
  });
export type WebhookSettings = z.infer<typeof webhookSchema>;

export const executorSchema = z.discriminatedUnion('kind', [
  ansibleSchema,
  commandSchema,
  localSchema,
  webhookSchema,
  z.strictObject({ kind: z.literal('manual') }),
]);
export type ExecutorSettings = z.infer<typeof executorSchema>;
