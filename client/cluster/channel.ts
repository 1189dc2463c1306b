import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, connectivityState, credentials, Metadata, status, type ServiceError } from '@grpc/grpc-js';
import { formatAddress, isLoopback, parseAddress, type Address } from '../../cluster/address.js';
import {
  ANSWER_MARK,
  defineService,
  GRPC_CODES,
  MESSAGE_LIMITS,
  type Call,
  type Received,
  type Sent,
} from '../../cluster/services.js';
import { ClusterError, type ClusterErrorCode } from '../../cluster/status.js';
import type { ConnectOptions } from './cluster.js';

const METHODS = defineService('CoordinatorService');

/** Seconds. Once a coordinator has answered, a call may take as long as checking the largest study does. */
const FIRST_ANSWER = 8;
const LONGEST_CALL = 300;
/** Milliseconds before each new try of a call that found no coordinator. */
const PAUSES = [200, 600];

const LOST = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED, status.CANCELLED];

function openClient(target: Address, tls: ConnectOptions['tls']): Client {
  const authority = typeof tls === 'object' ? Buffer.from(tls.ca) : null;
  const verify = { checkServerIdentity: (_: string, cert: PeerCertificate) => checkServerIdentity(target.host, cert) };
  const security = tls ? credentials.createSsl(authority, null, null, verify) : credentials.createInsecure();
  return new Client(`dns:${formatAddress(target)}`, security, {
    ...MESSAGE_LIMITS,
    // TLS forbids an IP address as the server's name. The certificate is still checked against the address.
    ...(tls && isIP(target.host) && { 'grpc.ssl_target_name_override': 'snellgrid' }),
    'grpc.enable_http_proxy': Number(!isLoopback(target.host)),
    'grpc.use_local_subchannel_pool': 1,
    'grpc.initial_reconnect_backoff_ms': 150,
    'grpc.max_reconnect_backoff_ms': 2000,
    'grpc.dns_min_time_between_resolutions_ms': 2000,
    // Finds a coordinator that vanished without closing its connections.
    'grpc.keepalive_time_ms': 15_000,
    'grpc.keepalive_timeout_ms': 15_000,
  });
}

/** The gRPC connection to a coordinator. Every failure is a `ClusterError`. */
export class Channel {
  /** Whether a coordinator has ever answered on it. */
  hasAnswered = false;
  private readonly client: Client;
  private readonly address: string;

  constructor(
    address: string,
    private readonly options: ConnectOptions,
  ) {
    const { tls, token } = options;
    if (token && !/^[!-~]+$/.test(token)) throw new ClusterError('invalid', 'a token must be ASCII, with no spaces');
    const target = parseAddress(address);
    this.address = formatAddress(target);
    this.client = openClient(target, tls);
  }

  /** Every call is safe to repeat, so one that meets a passing fault is tried again for a moment. */
  async call<C extends Call>(name: C, request: Sent<`${C}Request`>): Promise<Received<`${C}Response`>> {
    for (let attempt = 0; ; attempt++) {
      try {
        await this.reach();
        const response = await this.send(name, request as object);
        this.hasAnswered = true;
        return response as Received<`${C}Response`>;
      } catch (error) {
        if ((error as ServiceError).code !== status.UNAVAILABLE || attempt === PAUSES.length) throw this.explain(error);
        await sleep(PAUSES[attempt]);
      }
    }
  }

  async *watch(id: string, signal?: AbortSignal): AsyncGenerator<Received<'WatchStudyResponse'>> {
    const { path, requestSerialize, responseDeserialize } = METHODS.WatchStudy;
    await this.reach();
    signal?.throwIfAborted();
    const stream = this.client.makeServerStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      { id },
      this.headers(),
    );
    const cancel = (): void => stream.cancel();
    signal?.addEventListener('abort', cancel);
    try {
      yield* stream.on('error', () => undefined).once('metadata', () => (this.hasAnswered = true));
    } catch (error) {
      signal?.throwIfAborted();
      throw this.explain(error);
    } finally {
      signal?.removeEventListener('abort', cancel);
      cancel();
    }
  }

  close(): void {
    this.client.close();
  }

  /** Waits until the connection is made or refused; without this, a host that stays silent would hold a call up. */
  private async reach(): Promise<void> {
    const [channel, deadline] = [this.client.getChannel(), Date.now() + 1000 * FIRST_ANSWER];
    for (let state; (state = channel.getConnectivityState(true)) <= connectivityState.CONNECTING;) {
      const late = await new Promise((resolve) => channel.watchConnectivityState(state, deadline, resolve));
      if (late) throw this.unreachable(`no answer in ${FIRST_ANSWER} s`);
    }
  }

  private send(name: Call, request: object): Promise<unknown> {
    const { path, requestSerialize: encode, responseDeserialize: decode } = METHODS[name];
    const deadline = Date.now() + 1000 * LONGEST_CALL;
    return new Promise((resolve, reject) =>
      this.client.makeUnaryRequest(path, encode, decode, request, this.headers(), { deadline }, (error, response) =>
        error ? reject(error) : resolve(response),
      ),
    );
  }

  private headers(): Metadata {
    const headers = new Metadata();
    if (this.options.token) headers.set('authorization', `Bearer ${this.options.token}`);
    return headers;
  }

  private unreachable(reason: string): ClusterError {
    const mend = `check the address, that \`snellgrid coordinator\` runs there, and that it ${this.options.tls ? 'uses' : 'does not use'} TLS`;
    return new ClusterError('unavailable', `cannot reach the coordinator at ${this.address} (${reason}); ${mend}`);
  }

  private explain(error: unknown): unknown {
    const { code, details, metadata } = error as ServiceError;
    if (!metadata) return error;
    const isAnswer = metadata.get(ANSWER_MARK).length > 0;
    if (!isAnswer && (LOST.includes(code) || code === status.INTERNAL)) {
      return this.unreachable(details.replace(/^.*Last error: (Error: )?|\.? Resolution note:.*$/gs, ''));
    }
    // gRPC's own limit on a message has the same status as a full Redis.
    if (!isAnswer && code === status.RESOURCE_EXHAUSTED) {
      return new ClusterError('refused', `the message is too large for gRPC (${details})`);
    }
    const known = Object.entries(GRPC_CODES).find(([, grpcCode]) => grpcCode === code);
    return new ClusterError((known?.[0] ?? 'internal') as ClusterErrorCode, details);
  }
}
