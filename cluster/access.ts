import { createHash, timingSafeEqual } from 'node:crypto';
import { formatAddress, isLoopback, type Address } from './address.js';
import { ClusterError } from './status.js';

/** Who may use a server's gRPC services and HTTP pages. */
export interface Access {
  readonly token?: string;
  /** PEM text. */
  readonly tls?: { readonly cert: string; readonly key: string };
  /** Lets a server with no token listen beyond loopback. */
  readonly allowUnauthenticated?: boolean;
}

/** A server that is listening. */
export interface Listener {
  /** `HOST:PORT`, with the port that was given out if 0 was asked for. */
  readonly address: string;
  close(): Promise<void>;
}

export function checkBinding(address: Address | undefined, { token, allowUnauthenticated }: Access): void {
  if (!address || isLoopback(address.host) || token || allowUnauthenticated) return;
  const mend = 'set SNELLGRID_TOKEN, or pass --allow-unauthenticated if the network is trusted';
  throw new ClusterError('invalid', `${formatAddress(address)} would be open to anyone who can reach it; ${mend}`);
}

/** Compares in a time that tells nothing of the secret. */
export function isSameSecret(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

/** Whether an `authorization` header lets its sender in. */
export function admits({ token }: Access, header: string | undefined): boolean {
  return !token || isSameSecret(/^Bearer +(.*)$/i.exec(header ?? '')?.[1] ?? '', token);
}

export function cannotListen(address: Address, error: Error): Error {
  const reason = /EADDRINUSE/.test(error.message) ? 'the port is in use; choose another' : error.message;
  return new Error(`cannot listen on ${formatAddress(address)}: ${reason}`);
}
