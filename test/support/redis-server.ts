import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { eventually } from './waiting.js';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A Redis of the test's own, which it may stop. */
export async function startRedis(folder: string, args: string[] = []) {
  const port = await freePort();
  const own = ['--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  const server = spawn('redis-server', [...args, ...own], { cwd: folder });
  const exited = once(server, 'exit');
  let output = '';
  server.stdout.on('data', (chunk) => (output += String(chunk)));
  await Promise.race([
    eventually('Redis to start', () => output.includes('Ready to accept') || server.exitCode !== null),
    exited,
  ]);
  if (server.exitCode !== null) throw new Error(`redis-server stopped at once: ${output}`);
  return {
    port,
    async stop() {
      server.kill();
      await exited;
    },
  };
}
