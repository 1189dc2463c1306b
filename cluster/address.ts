import { isIP } from 'node:net';
import { ClusterError } from './status.js';

export const DEFAULT_COORDINATOR = '127.0.0.1:7450';
export const DEFAULT_DASHBOARD = '127.0.0.1:7451';

export interface Address {
  /** An IPv6 address is held without its brackets. */
  readonly host: string;
  readonly port: number;
}

/** Reads `HOST:PORT`. A port alone means loopback. */
export function parseAddress(text: string): Address {
  const match = /^(?:(?:\[([0-9a-f:.]+)\]|([\w.-]*)):)?(\d{1,5})$/i.exec(text.trim());
  if (!match || Number(match[3]) > 65535) {
    throw new ClusterError('invalid', `an address must be HOST:PORT with no scheme, as in ${DEFAULT_COORDINATOR}`);
  }
  return { host: match[1] || match[2] || '127.0.0.1', port: Number(match[3]) };
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}
