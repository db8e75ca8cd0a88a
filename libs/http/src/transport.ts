import { createSecureContext, type SecureContext } from 'node:tls';
import { Agent, Pool, ProxyAgent, type Dispatcher } from 'undici';
import { guardedLookup, ProxiedNameGuard } from './dns-guard.js';
import { hostOf } from './host.js';
import { networkError } from './network-error.js';
import type { HttpLimits, HttpOptions } from './options.js';
import { ProxySettings } from './proxy-settings.js';
import { rootsWith } from './trust.js';
import type { UrlPolicy } from './url-policy.js';

type Request = Pick<Dispatcher.RequestOptions, 'method' | 'headers' | 'body'>;

/** Sends single requests, directly or through a proxy, and applies the address rule to DNS answers. */
export class Transport {
  private readonly proxySettings: ProxySettings;
  private readonly proxiedNames = new ProxiedNameGuard();
  private readonly connect: { timeout: number; secureContext?: SecureContext };
  private readonly allowedAgent: Agent;
  private readonly guardedAgent: Agent;
  private readonly proxyAgents = new Map<string, ProxyAgent>();

  constructor(
    private readonly policy: UrlPolicy,
    private readonly limits: HttpLimits,
    { caFile, env = process.env }: Pick<HttpOptions, 'caFile' | 'env'>,
  ) {
    this.proxySettings = new ProxySettings(env);
    this.connect = {
      timeout: limits.connectTimeoutMs,
      secureContext: caFile ? createSecureContext({ ca: rootsWith(caFile, env) }) : undefined,
    };
    this.allowedAgent = new Agent({ connect: this.connect });
    this.guardedAgent = new Agent({ connect: { ...this.connect, lookup: guardedLookup } });
  }

  get(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
    return this.request(url, { method: 'GET', headers }, signal);
  }

  post(
    url: URL,
    headers: Record<string, string>,
    body: string,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    return this.request(url, { method: 'POST', headers, body }, signal, `post to ${url.origin}`);
  }

  async close(): Promise<void> {
    const agents = [this.allowedAgent, this.guardedAgent, ...this.proxyAgents.values()];
    await Promise.all(agents.map((agent) => agent.destroy()));
  }

  private async request(
    url: URL,
    request: Request,
    signal: AbortSignal,
    action?: string,
  ): Promise<Dispatcher.ResponseData> {
    const proxy = this.proxySettings.proxyFor(url);
    try {
      return await untilAborted(this.send(url, proxy, request, signal), signal);
    } catch (error) {
      throw networkError(error, url, proxy, action);
    }
  }

  private async send(
    url: URL,
    proxy: URL | undefined,
    request: Request,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    const allowed = this.policy.allows(url);
    if (proxy && !allowed) await this.proxiedNames.check(hostOf(url));
    signal.throwIfAborted();
    const directAgent = allowed ? this.allowedAgent : this.guardedAgent;
    return (proxy ? this.proxyAgent(proxy) : directAgent).request({
      ...request,
      origin: url.origin,
      path: url.pathname + url.search,
      signal,
      headersTimeout: this.limits.idleTimeoutMs,
      bodyTimeout: this.limits.idleTimeoutMs,
    });
  }

  private proxyAgent(proxy: URL): ProxyAgent {
    const agent =
      this.proxyAgents.get(proxy.href) ??
      new ProxyAgent({
        uri: proxy.href,
        // Most proxies allow CONNECT only to port 443, so plain http is forwarded instead.
        proxyTunnel: false,
        proxyTls: this.connect,
        requestTls: this.connect,
        // Otherwise a proxy that never answers CONNECT is waited for for five minutes.
        clientFactory: (origin, options) =>
          new Pool(origin, { ...options, headersTimeout: this.limits.connectTimeoutMs }),
      });
    this.proxyAgents.set(proxy.href, agent);
    return agent;
  }
}

/** undici acts on an abort only once it has a connection, which may take the whole connect timeout. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => {
      reject(signal.reason as Error);
    };
    signal.addEventListener('abort', onAbort);
    void work.then(resolve, reject).finally(() => {
      signal.removeEventListener('abort', onAbort);
    });
  });
}
