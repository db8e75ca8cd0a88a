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
    license: { fileName: 'LICENSES.md' },
  },
});
