import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import type { Registry } from 'prom-client';
import { admits, cannotListen, type Access, type Listener } from './access.js';
import { formatAddress, isLoopback, type Address } from './address.js';
import { messageOf, type Logger } from './log.js';

export interface Reply {
  readonly status: number;
  /** In pieces where it may be too long for one string. */
  readonly body: string | readonly string[];
  /** Plain text unless these say otherwise. */
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Site {
  readonly metrics: Pick<Registry, 'metrics' | 'contentType'>;
  isReady(): Promise<boolean>;
  /** Any other pages. They check the token themselves. */
  pages?(request: IncomingMessage, url: URL): Promise<Reply>;
}

export const NOT_FOUND: Reply = { status: 404, body: 'There is no such page.\n' };

const HEADERS = {
  'content-type': 'text/plain; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
};

/** A server that relies on being on loopback must not answer a web page that points its own name there. */
function isRebound(request: IncomingMessage, { token, allowUnauthenticated }: Access): boolean {
  const host = (request.headers.host ?? '').replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
  return !token && !allowUnauthenticated && !isLoopback(host);
}

async function answer(request: IncomingMessage, access: Access, site: Site): Promise<Reply> {
  const url = new URL(`http://localhost${request.url?.startsWith('/') ? request.url : '/'}`);
  if (url.pathname === '/healthz') return { status: 200, body: 'ok\n' };
  if (url.pathname === '/readyz') {
    return (await site.isReady()) ? { status: 200, body: 'ready\n' } : { status: 503, body: 'not ready\n' };
  }
  if (isRebound(request, access))
    return { status: 403, body: 'With no token, this server answers only as localhost.\n' };
  if (url.pathname !== '/metrics') return site.pages?.(request, url) ?? NOT_FOUND;
  if (!admits(access, request.headers.authorization)) {
    return { status: 401, body: 'The token is missing or wrong.\n', headers: { 'www-authenticate': 'Bearer' } };
  }
  return { status: 200, body: await site.metrics.metrics(), headers: { 'content-type': site.metrics.contentType } };
}

/** Serves `/healthz` and `/readyz` to anyone, and `/metrics` and any pages to those with the token. */
export async function serveHttp(address: Address, access: Access, site: Site, log: Logger): Promise<Listener> {
  const server = access.tls ? createSecureServer(access.tls) : createServer();
  server.on('request', async (request, response) => {
    const { status, body, headers } = await answer(request, access, site).catch((error): Reply => {
      log.error({ error: messageOf(error) }, 'a page failed');
      return { status: 500, body: 'The page failed; the log says why.\n' };
    });
    response.writeHead(status, { ...HEADERS, ...headers });
    if (typeof body === 'string') response.end(body);
    else await pipeline(body, response).catch(() => undefined);
  });
  await once(server.listen(address.port, address.host), 'listening').catch((error) => {
    throw cannotListen(address, error);
  });
  return {
    address: formatAddress({ ...address, port: (server.address() as AddressInfo).port }),
    async close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
