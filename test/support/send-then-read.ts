import { connect } from 'node:net';
import { promisify } from 'node:util';

/** Posts as Python's urllib does: it reads nothing until the whole body is out. Gives the answer's JSON. */
export async function sendThenRead(url: string, headers: Record<string, unknown>, body: Buffer) {
  const { hostname, host, port, pathname } = new URL(url);
  const isChunked = !('content-length' in headers);
  const fields = Object.entries({ host, ...headers, ...(isChunked && { 'transfer-encoding': 'chunked' }) });
  const head = `POST ${pathname} HTTP/1.1\r\n${fields.map((field) => `${field.join(': ')}\r\n`).join('')}\r\n`;
  const parts = isChunked ? [head, `${body.length.toString(16)}\r\n`, body, '\r\n0\r\n\r\n'] : [head, body];

  // A failed write rejects with the same error.
  const socket = connect(Number(port), hostname).on('error', () => undefined);
  await promisify<Buffer>(socket.write.bind(socket))(Buffer.concat(parts.map((part) => Buffer.from(part))));
  let answer = '';
  for await (const chunk of socket) {
    answer += String(chunk);
    if (answer.endsWith('}')) break;
  }
  return JSON.parse(answer.slice(answer.indexOf('\r\n\r\n')));
}
