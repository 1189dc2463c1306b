// What the dashboard and the JSON API have in common.
import type { IncomingMessage } from 'node:http';
import type { Reply } from '../cluster/http-server.js';
import { ClusterError, type ClusterErrorCode } from '../cluster/status.js';

export const HTTP_CODES: Readonly<Record<ClusterErrorCode, number>> = {
  invalid: 400,
  unauthenticated: 401,
  'not-found': 404,
  refused: 409,
  internal: 500,
  unavailable: 503,
  full: 507,
};

export function typed(type: string, body: Reply['body'], status = 200, headers: Reply['headers'] = {}): Reply {
  return { status, body, headers: { 'content-type': `${type}; charset=utf-8`, ...headers } };
}

export async function readBody(request: IncomingMessage, mostBytes: number, tooLarge: string): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > mostBytes) throw new ClusterError('invalid', tooLarge);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
