// A browser gives the token once, for a cookie that proves so. No state is kept, so any coordinator accepts it.
import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { admits, isSameSecret, type Access } from '../../cluster/access.js';

const COOKIE = 'snellgrid';
const LIFE_SECONDS = 12 * 3600;

function proof(token: string, expiry: number): string {
  return `${expiry}.${createHmac('sha256', token).update(`dashboard until ${expiry}`).digest('hex')}`;
}

export function sessionCookie(token: string, isSecure: boolean): string {
  const value = proof(token, Date.now() + 1000 * LIFE_SECONDS);
  return `${COOKIE}=${value}; Path=/; Max-Age=${LIFE_SECONDS}; HttpOnly; SameSite=Strict${isSecure ? '; Secure' : ''}`;
}

export function isSignedIn({ headers }: IncomingMessage, access: Access): boolean {
  if (!access.token || admits(access, headers.authorization)) return true;
  const [, value = '', expiry] = new RegExp(`(?:^|; *)${COOKIE}=((\\d+)\\.\\w+)`).exec(headers.cookie ?? '') ?? [];
  return Number(expiry) > Date.now() && isSameSecret(value, proof(access.token, Number(expiry)));
}

/** Browsers say where a POST comes from, in one header or the other. What sends neither is no browser. */
export function isCrossSite({ headers }: IncomingMessage): boolean {
  const { 'sec-fetch-site': site, origin, host } = headers;
  if (site) return site !== 'same-origin';
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== host;
}
