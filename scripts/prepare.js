// npm runs this after an install and before a pack. It builds, if a source is newer.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// `npm install --global git+...` passes "global" on to the install in its clone, which so gets no build tools.
if (process.env.npm_config_global && !existsSync('node_modules/typescript')) {
  const isLeaked = (name) => /^npm_config_(global|prefix|location|install_links)$/i.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isLeaked(name)));
  execSync('npm ci --include=dev --ignore-scripts --no-audit', { stdio: 'inherit', env });
}
execSync('node scripts/build.js --if-stale', { stdio: 'inherit' });
