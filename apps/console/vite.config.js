import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defineConfig } from 'vite';

const repository = join(import.meta.dirname, '../..');

/** The server sends these as they are. */
const precompress = {
  name: 'precompress',
  writeBundle({ dir }, bundle) {
    for (const name of Object.keys(bundle).filter((path) => path.startsWith('assets/')))
      writeFileSync(join(dir, `${name}.gz`), gzipSync(readFileSync(join(dir, name))));
  },
};

export default defineConfig({
  root: import.meta.dirname,
  logLevel: 'warn',
  plugins: [precompress],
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
