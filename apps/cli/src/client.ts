import { existsSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Config } from '#libs/config';
import { codeOf, messageOf, Refusal } from '#libs/errors';
import type { Page } from '#libs/fields';

type Body = Readable | Buffer | string;

const QUIET_TIMEOUT_MS = 3_600_000;

/** Builds a route from a template, with every value encoded. */
export function route(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export class ApiError extends Refusal {
  constructor(
    readonly status: number,
    message: string,
    details: Record<string, unknown>,
  ) {
    super('invalid', message, details);
  }
}

/** The CLI's side of the public API. */
export class Client {
  constructor(
    readonly url: string,
    private readonly token: string,
  ) {}

  get<Answer>(path: string, query: object = {}): Promise<Answer> {
    return this.open('GET', path, query).then(readJson<Answer>);
  }

  send<Answer>(method: 'POST' | 'PATCH' | 'DELETE', path: string, body: object = {}): Promise<Answer> {
    return this.open(method, path, {}, JSON.stringify(body)).then(readJson<Answer>);
  }

  upload<Answer>(path: string, query: object, body: Body, method: 'POST' | 'PUT' = 'POST'): Promise<Answer> {
    return this.open(method, path, query, body).then(readJson<Answer>);
  }

  download(path: string, query: object = {}): Promise<Readable> {
    return this.open('GET', path, query);
  }

  /** Every page of a list, as one. */
  async all<Item>(path: string, query: object = {}): Promise<Page<Item>> {
    const items: Item[] = [];
    let cursor: string | null | undefined;
    while (cursor !== null) {
      const page: Page<Item> = await this.get(path, { ...query, limit: 1000, cursor });
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    return { items, nextCursor: null };
  }

  private async open(method: string, path: string, query: object, body: Body = ''): Promise<IncomingMessage> {
    const url = new URL(`${this.url}/api/v1${path}`);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      agent: false,
      timeout: QUIET_TIMEOUT_MS,
      headers: { authorization: `Bearer ${this.token}`, connection: 'keep-alive' },
    });
    request.on('timeout', () => request.destroy(new Error('it stopped answering')));
    if (typeof body === 'string' || Buffer.isBuffer(body)) {
      request.setHeader('content-length', Buffer.byteLength(body)).end(body);
    } else {
      // A file that cannot be read breaks the request off, so that the server stores no part of it.
      body.on('error', (error) => request.destroy(new Refusal('unreadable', error.message))).pipe(request);
    }

    const [response] = (await once(request, 'response').catch((error: unknown) => {
      throw error instanceof Refusal ? error : this.unreachable(error);
    })) as [IncomingMessage];
    request.on('error', () => undefined);
    if ((response.statusCode ?? 0) < 300) return response;

    const refusal = await this.refusalIn(response);
    request.destroy();
    throw refusal;
  }

  private unreachable(error: unknown): Refusal {
    return new Refusal(
      'unavailable',
      codeOf(error) === 'ECONNREFUSED'
        ? `No server answers at ${this.url}. Start one with \`patchtide serve\`, or set PATCHTIDE_URL.`
        : `The request to ${this.url} failed: ${messageOf(error)}.`,
    );
  }

  private async refusalIn(response: IncomingMessage): Promise<ApiError> {
    const status = response.statusCode ?? 0;
    const problem = await readJson<{ detail?: string } | null>(response).catch(() => null);
    const { detail = `${this.url} answered with status ${status}. Is it a patchtide server?`, ...rest } =
      problem ?? {};
    const hint = status === 401 ? ' The CLI takes its token from PATCHTIDE_TOKEN.' : '';
    return new ApiError(status, detail + hint, rest);
  }
}

async function readJson<Answer>(response: IncomingMessage): Promise<Answer> {
  const body = await text(response);
  try {
    return JSON.parse(body || 'null') as Answer;
  } catch {
    throw new Refusal('unavailable', 'The answer is not JSON. Does PATCHTIDE_URL name a patchtide server?');
  }
}

/** The server that the environment names, or else the one that runs from this home. */
export function connect(): Client {
  const config = new Config(process.env);
  const { PATCHTIDE_URL: givenUrl, PATCHTIDE_TOKEN: givenToken, PATCHTIDE_PORT: givenPort } = process.env;
  const read = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8').trim() : '');

  const announced = read(config.addressPath);
  const onPort = `http://127.0.0.1:${config.port}`;
  const usesAnnounced = announced && (!Number(givenPort) || announced.endsWith(`:${config.port}`));
  const localUrl = usesAnnounced ? announced : onPort;
  const url = givenUrl ? givenUrl.replace(/\/+$/, '') : localUrl;
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Refusal('invalid', 'PATCHTIDE_URL must be a URL such as https://patchtide.example.org');
  }

  // The kept token is for this home's own server, and goes nowhere else.
  const isLocal = url.replace('//localhost:', '//127.0.0.1:') === localUrl;
  const token = [givenToken, config.adminToken, isLocal ? read(config.tokenPath) : ''].find(Boolean);
  if (token) return new Client(url, token.trim());
  throw new Refusal(
    'unauthenticated',
    givenUrl || announced
      ? `Set PATCHTIDE_TOKEN to a token for ${url}.`
      : `No server has run from ${config.home}. Start one with \`patchtide serve\`, or set PATCHTIDE_URL and PATCHTIDE_TOKEN.`,
  );
}
