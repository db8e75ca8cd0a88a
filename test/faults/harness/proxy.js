import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands between one process and one server, on loopback. It reads the statements that pass, so that a fault can
 * strike at an exact step with no hook in the product.
 */
export class Proxy {
  #links = new Set();
  #isSilent = false;

  /** `armed` gives the traps that wait now, each as `{ step, spring(host, cut) }`. */
  static async open(targetUrl, host, armed) {
    const proxy = new Proxy();
    const url = new URL(targetUrl);
    const port = Number(url.port);
    proxy.server = createServer({ noDelay: true }, (client) => proxy.#link(client, port, host, armed));
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening');
    url.port = proxy.server.address().port;
    proxy.url = url.href;
    return proxy;
  }

  cutAll() {
    this.#isSilent = false;
    for (const cut of this.#links) cut();
  }

  /** Until `cutAll`, nothing gets through and neither end is told. */
  silence() {
    this.#isSilent = true;
  }

  close() {
    this.cutAll();
    this.server.close();
  }

  #link(client, port, host, armed) {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    const cut = () => {
      client.destroy();
      server.destroy();
      this.#links.delete(cut);
    };
    this.#links.add(cut);
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      from.on('error', () => undefined).on('close', () => this.#isSilent || to.end(cut));
    }

    let inTransaction = '';
    let atReply = null;
    client.on('data', (chunk) => {
      if (this.#isSilent) return;
      const text = chunk.toString('latin1');
      const isCommit = /^Q.{4}COMMIT/s.test(text);
      inTransaction = /^Q.{4}BEGIN/s.test(text) ? '' : inTransaction.slice(-200_000) + text;
      const trap = armed().find(({ step }) =>
        step.commit ? isCommit && step.commit.test(inTransaction) : step.request.test(text),
      );
      if (trap?.step.isDone) atReply = trap;
      else trap?.spring(host, cut);
      server.write(chunk);
    });
    server.on('data', (chunk) => {
      if (this.#isSilent) return;
      if (armed().includes(atReply)) atReply.spring(host, cut);
      atReply = null;
      client.write(chunk);
    });
  }
}
