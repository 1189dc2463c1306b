import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { ClusterError } from './status.js';

export interface RedisSettings {
  /** `redis://`, or `redis+sentinel://`, with any user, password and database; `rediss` in either means TLS. */
  readonly url: string;
  /** For a URL that holds none. */
  readonly password?: string;
  /** For sentinels that want one. The URL's user and password are the master's. */
  readonly sentinelPassword?: string;
  /** A certificate authority to trust for TLS, as PEM text. */
  readonly ca?: string;
}

const FORMS =
  'redis://[USER:PASSWORD@]HOST[:PORT][/DB] or redis+sentinel://[USER:PASSWORD@]HOST[:PORT],HOST[:PORT]/MASTER[/DB], ' +
  'with rediss for TLS';

const DIRECT = /^rediss?:\/\/(?<login>[^/]*@)?(?<hosts>[^/@,?]+)(?:\/(?<db>\d*))?$/i;
const SENTINEL = /^rediss?\+sentinel:\/\/(?<login>[^/]*@)?(?<hosts>[^/@?]+)\/(?<master>[\w.-]+)(?:\/(?<db>\d*))?$/i;

/** Milliseconds after which a sentinel that is silent is passed over for the next. */
const SENTINEL_TIMEOUT = 2000;

function parse({ url, password, sentinelPassword, ca }: RedisSettings): RedisOptions | undefined {
  const parts = (DIRECT.exec(url.trim()) ?? SENTINEL.exec(url.trim()))?.groups;
  if (!parts) return undefined;
  const { login = '', hosts, master, db } = parts;
  const urls = hosts.split(',').map((host) => new URL(`redis://${login}${host}`));
  const servers = urls.map(({ hostname, port }) => ({
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || (master ? 26379 : 6379)),
  }));
  if (servers.some(({ host }) => !host)) return undefined;
  const isSecure = /^\s*rediss/i.test(url);
  const account = {
    db: Number(db ?? 0),
    username: decodeURIComponent(urls[0].username) || undefined,
    password: decodeURIComponent(urls[0].password) || password,
  };
  if (!master) {
    const [{ host, port }] = servers;
    return { ...account, host, port, tls: isSecure ? { ca, servername: isIP(host) ? undefined : host } : undefined };
  }
  return {
    ...account,
    name: master,
    sentinels: servers,
    sentinelPassword,
    sentinelCommandTimeout: SENTINEL_TIMEOUT,
    failoverDetector: true,
    ...(isSecure && { tls: { ca }, sentinelTLS: { ca }, enableTLSForSentinelMode: true }),
  };
}

/** Where ioredis is to connect, and as whom. */
export function readRedisUrl(settings: RedisSettings): RedisOptions {
  let options: RedisOptions | undefined;
  try {
    options = parse(settings);
  } catch {
    // Such an error would repeat the URL, which may hold a password.
  }
  if (!options) throw new ClusterError('invalid', `--redis must be ${FORMS}`);
  if (settings.ca && !options.tls) throw new ClusterError('invalid', '--redis-ca needs a rediss:// address');
  return options;
}
