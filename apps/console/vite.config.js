import { join } from 'node:path';
import { defineConfig } from 'vite';

const repository = join(import.meta.dirname, '../..');

export default defineConfig({
  root: import.meta.dirname,
  logLevel: 'warn',
  resolve: { alias: { '#libs/phrases': join(repository, 'libs/phrases/src/index.ts') } },
  build: {
    outDir: join(repository, 'dist/console'),
    emptyOutDir: true,
    // The content security policy allows no data: URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // Libraries mark their files "use client", which means nothing here.
    rolldownOptions: {
      onLog: (level, log, handle) => log.code === 'MODULE_LEVEL_DIRECTIVE' || handle(level, log),
    },
    license: { fileName: 'LICENSES.md' },
  },
});
