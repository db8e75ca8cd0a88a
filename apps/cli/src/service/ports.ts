import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Server } from 'node:net';
import { codeOf, messageOf, Refusal } from '#libs/errors';

export function localUrl(server: Server): string {
  const { address, port } = server.address() as AddressInfo;
  return urlOf(address, port);
}

/** Where a program on this host reaches a server that listens there. */
export function urlOf(address: string, port: number): string {
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** `variable` is the setting that the port came from. */
export async function checkPort(host: string, port: number, variable: string): Promise<void> {
  const probe = createServer().listen(port, host);
  try {
    await once(probe, 'listening');
  } catch (error) {
    throw new Refusal(
      'unavailable',
      codeOf(error) === 'EADDRINUSE'
        ? `Port ${port} is in use. Is patchtide already running? Set ${variable} to use another.`
        : `Cannot listen on ${host}:${port} (see PATCHTIDE_HOST and ${variable}): ${messageOf(error)}`,
    );
  }
  await once(probe.close(), 'close');
}
