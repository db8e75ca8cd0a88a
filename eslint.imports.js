// The directions in which code may import. docs/architecture.md gives the reasons.
import { readdirSync } from 'node:fs';

/** A library may import only those before it, so there can be no cycle. */
const LIBRARIES = [
  ...['errors', 'phrases', 'clock', 'fields', 'spreadsheet', 'webhooks', 'http', 'config', 'log'],
  ...['feeds', 'protocols', 'versions', 'inventory', 'matching', 'patches'],
  ...['policy', 'calendar', 'strategy', 'replay'],
  ...['channels', 'executors', 'embedded-postgres'],
  // Nothing above knows of the database.
  ...['store', 'queue', 'audit', 'tokens', 'notifications', 'advisories', 'parsing', 'sources'],
  ...['groups', 'hosts', 'cycles'],
  ...['backtest', 'advice', 'studies', 'tuning', 'review', 'monitoring', 'retention', 'backup'],
];
const PURE = ['versions', 'matching', 'patches', 'policy', 'calendar', 'strategy', 'replay', 'advice'];
/** Who alone may import a package. */
const DOORS = {
  '@prisma/.*': ['libs/store'],
  'pg|pg-copy-streams': ['libs/store', 'libs/queue', 'libs/backup'],
  'bullmq|ioredis': ['libs/queue'],
};
const TESTS = ['**/*.spec.ts', '**/fixtures/**'];

const foldersIn = (parent) => readdirSync(new URL(parent, import.meta.url));

const unplaced = foldersIn('libs').filter((name) => !LIBRARIES.includes(name));
if (unplaced.length > 0) throw new Error(`Give ${unplaced.join(', ')} a place in eslint.imports.js.`);

function restrict(folder, patterns, rules = {}) {
  const doors = Object.entries(DOORS).filter(([, owners]) => !owners.includes(folder));
  const everywhere = [
    { regex: '^\\.\\./(.*/)?src/', message: 'Import another library by its name, as #libs/NAME.' },
    ...doors.map(([packages, [door]]) => ({ regex: `^(${packages})$`, message: `Go through #${door}.` })),
  ];
  return {
    files: [`${folder}/**/*.{ts,tsx}`],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns: [...everywhere, ...patterns] }], ...rules },
  };
}

function libraryRules(name, place) {
  const order = {
    regex: `^#(apps/.*|libs/(${LIBRARIES.slice(place).join('|')}))$`,
    message: 'A library imports only those before it in eslint.imports.js.',
  };
  if (!PURE.includes(name)) return restrict(`libs/${name}`, [order]);
  const io = {
    regex: '^(node:|@nestjs/|#libs/(http|config|log|store|queue)$)',
    message: 'This library is pure: no I/O and no Nest.',
  };
  const clocks = [
    "NewExpression[callee.name='Date'][arguments.length=0]",
    "MemberExpression[object.name='Date'][property.name='now']",
  ].map((selector) => ({ selector, message: 'This library is pure: take the time as an argument.' }));
  return restrict(`libs/${name}`, [order, io], { 'no-restricted-syntax': ['error', ...clocks] });
}

function appRules(name) {
  const forbidden = {
    cli: [],
    console: [
      { regex: '^#(?!libs/phrases$)', message: 'The console shares only wording: use the public API.' },
    ],
  };
  return restrict(
    `apps/${name}`,
    forbidden[name] ?? [{ regex: '^#apps/', message: 'Only the CLI composes apps.' }],
  );
}

export const importDirections = [...LIBRARIES.map(libraryRules), ...foldersIn('apps').map(appRules)];
