// The cluster commands' flags. Each that configures a connection or a server has an environment variable.
import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_COORDINATOR, DEFAULT_DASHBOARD } from '../../cluster/address.js';
import { HIGHEST_PRIORITY } from '../../cluster/status.js';
import { MOST_THREADS } from '../threads.js';

/** `--tls-ca` is also read from `SNELLGRID_TLS_CA`. */
function setting(flags: string, description: string, fallback?: string | number): Option {
  const option = new Option(flags, description);
  return option.env(`SNELLGRID_${option.name().toUpperCase().replaceAll('-', '_')}`).default(fallback);
}

function numberFrom([least, most]: [number, number], isWhole: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() ? Number(text) : NaN;
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

function numeric(flags: string, description: string, range: [number, number], fallback?: number): Option {
  return setting(flags, description, fallback).argParser(numberFrom(range, flags.endsWith('<count>')));
}

export const priorityOption = (): Option =>
  new Option(
    '--priority <number>',
    `from -${HIGHEST_PRIORITY} to ${HIGHEST_PRIORITY}; the highest runs first, and a new study has 0`,
  ).argParser(numberFrom([-HIGHEST_PRIORITY, HIGHEST_PRIORITY], true));

export const scenarioOption = (): Option =>
  new Option('--scenario <index>', "given a study's id instead of a shard's: the scenario, counted from 0").argParser(
    numberFrom([0, 999_999], true),
  );

/** Commander would take any value of a switch's variable for yes, "false" too. */
function toggle(flag: string, description: string): Option {
  const variable = setting(flag, '').envVar as string;
  return new Option(flag, `${description} (env: ${variable}=true)`).default(
    /^(1|true|yes)$/i.test(process.env[variable] ?? '') || undefined,
  );
}

const tokenFile = (): Option =>
  setting('--token-file <file>', 'holds the bearer token, which SNELLGRID_TOKEN can give instead');

export const CLIENT_OPTIONS = (): Option[] => [
  setting('--coordinator <host:port>', "the coordinator's gRPC address", DEFAULT_COORDINATOR),
  tokenFile(),
  toggle('--tls', 'use TLS, trusting the usual certificate authorities'),
  setting('--tls-ca <file>', 'use TLS, trusting this certificate authority'),
  new Option('--json', 'print JSON'),
];

const serverOptions = (): Option[] => [
  setting(
    '--redis <url>',
    'redis://, rediss:// or redis+sentinel://HOST,HOST/MASTER; SNELLGRID_REDIS_PASSWORD can give the password',
    'redis://127.0.0.1:6379',
  ),
  setting('--redis-ca <file>', 'a certificate authority to trust for rediss://'),
  tokenFile(),
  toggle('--allow-unauthenticated', 'listen beyond loopback with no token'),
  setting('--tls-cert <file>', 'serve gRPC and HTTP over TLS with this certificate chain'),
  setting('--tls-key <file>', "the certificate's private key"),
  numeric('--lease <seconds>', 'how long this process keeps its work if it goes silent', [0.3, 3600], 15),
  setting('--log-level <level>', 'debug logs every shard', 'info').choices(['debug', 'info', 'warn', 'error']),
];

export const COORDINATOR_OPTIONS = (): Option[] => [
  setting('--listen <host:port>', 'the gRPC API', DEFAULT_COORDINATOR),
  setting('--http <host:port>', 'the dashboard, the JSON API, /metrics, /healthz and /readyz', DEFAULT_DASHBOARD),
  ...serverOptions(),
  numeric('--attempts <count>', 'tries at a shard that meets passing errors', [1, 20], 5),
  numeric('--backoff <seconds>', 'the pause before the second try, which doubles each time', [0.001, 600], 1),
  numeric('--retention <days>', 'how long a study is kept after it ends', [0.00001, 36_500], 7),
  numeric(
    '--split-after <seconds>',
    'the longest that a scenario runs whole on one thread; 0 splits all',
    [0, 3600],
    10,
  ),
  numeric(
    '--adopt-after <seconds>',
    "carry on another engine's studies once its coordinators have been gone so long",
    [1, 1e9],
    300,
  ),
];

export const WORKER_OPTIONS = (): Option[] => [
  numeric('--threads <count>', "compute threads; by default the cores, or the container's CPU limit", [
    1,
    MOST_THREADS,
  ]),
  setting('--http <host:port>', 'serve /metrics, /healthz and /readyz'),
  setting('--listen <host:port>', 'serve the gRPC shard service'),
  ...serverOptions(),
  numeric('--shard-timeout <seconds>', 'stop a shard that runs for longer', [0.001, 86_400], 600),
  numeric('--max-deaths <count>', 'fail a shard once so many workers have died running it', [1, 1000], 8),
  numeric(
    '--drain <seconds>',
    'on SIGTERM, how long running shards may take before they are handed back',
    [0, 3600],
    20,
  ),
];
