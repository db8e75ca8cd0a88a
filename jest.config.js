// Jest's ESM mode fails on Fastify's plugins, so everything runs as CommonJS through swc.
const shared = {
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/test'],
  moduleNameMapper: {
    // It exports itself for `import` only.
    '^canonicalize$': '<rootDir>/node_modules/canonicalize/lib/canonicalize.js',
    '^#(libs|apps)/([^/]+)$': '<rootDir>/$1/$2/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
  },
  transform: { '\\.(ts|m?js)$': '<rootDir>/test/support/transform.cjs' },
  transformIgnorePatterns: [],
  // Each use of a global otherwise crosses the sandbox's boundary, which is slow.
  sandboxInjectedGlobals: ['Math', 'JSON', 'Number'],
};

const withServers = (displayName, ...testMatch) => ({
  ...shared,
  displayName,
  testMatch,
  globalSetup: '<rootDir>/test/support/start-servers.mjs',
  globalTeardown: '<rootDir>/test/support/stop-servers.mjs',
});

export default {
  // Only to end a test that would hang: a long one shares two cores with others.
  testTimeout: 300_000,
  // The end-to-end suites spend part of their time waiting for timers.
  maxWorkers: 3,
  testSequencer: '<rootDir>/test/support/slowest-first.cjs',
  projects: [
    { ...shared, displayName: 'unit', testMatch: ['<rootDir>/(apps|libs)/**/*.spec.ts', '!**/*.db.spec.ts'] },
    withServers('service', '**/*.db.spec.ts', '<rootDir>/test/e2e/**/*.spec.ts'),
    // What goes through the queue in ways of its own, to be run again on Redis.
    withServers(
      'queue',
      '<rootDir>/libs/queue/**/*.db.spec.ts',
      '<rootDir>/test/e2e/(clocks|machines|metrics|notifications|polling|recovery).spec.ts',
      '<rootDir>/test/system/lifecycle.spec.ts',
      '<rootDir>/test/faults/seeded.spec.ts',
    ),
    withServers('cli', '<rootDir>/test/cli/**/*.spec.ts'),
    withServers('faults', '<rootDir>/test/faults/**/*.spec.ts'),
    withServers('system', '<rootDir>/test/system/**/*.spec.ts'),
    withServers(
      'operations',
      '<rootDir>/test/(operations|deploy|compatibility)/**/*.spec.ts',
      '<rootDir>/test/install/tarball.spec.ts',
    ),
    { ...shared, displayName: 'source-install', testMatch: ['<rootDir>/test/install/source.spec.ts'] },
    withServers('record-release', '<rootDir>/test/compatibility/record.ts'),
    {
      ...withServers('browser', '<rootDir>/test/browser/**/*.spec.ts'),
      // Playwright and axe send their own source to the browser, so it must stay as it is.
      transformIgnorePatterns: ['/node_modules/(playwright|axe)-core/'],
    },
    withServers('real-data', '<rootDir>/test/real-data/**/*.spec.ts'),
  ],
};
