import * as grpc from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { admits, cannotListen, type Access, type Listener } from './access.js';
import { formatAddress, type Address } from './address.js';
import { messageOf } from './log.js';
import { addReflection } from './reflection.js';
import {
  ANSWER_MARK,
  defineService,
  GRPC_CODES,
  MESSAGE_LIMITS,
  type Call,
  type Received,
  type Sent,
  type ServiceName,
} from './services.js';
import { ClusterError } from './status.js';
import { endsWithin, Loop } from './timing.js';

/** A service's calls as plain functions. `signal` aborts when the caller has gone. */
export type Handlers = {
  [C in Call]?: (
    request: Received<`${C}Request`>,
    signal: AbortSignal,
  ) => Promise<Sent<`${C}Response`>> | AsyncIterable<Sent<`${C}Response`>>;
};

export interface GrpcService {
  readonly name: ServiceName;
  readonly handlers: Handlers;
  isReady(): Promise<boolean>;
  /** What the caller is told of a failure. */
  explain(error: unknown): ClusterError;
}

/** Milliseconds between checks of readiness, each of which is a command to Redis. */
const HEALTH_EVERY = 5000;

/** A message travels in a header, of which clients take only a few kilobytes. */
const LONGEST_MESSAGE = 2000;

function statusOf({ code, message }: ClusterError): grpc.StatusObject {
  const metadata = new grpc.Metadata();
  metadata.set(ANSWER_MARK, '1');
  const details = Buffer.from(
    message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message,
  ).toString();
  return { code: GRPC_CODES[code], details, metadata };
}

/** Turns callers away before their messages are read. Health checks need no token, since probes cannot send one. */
function guard(access: Access): grpc.ServerInterceptor {
  return ({ path }, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata(metadata, proceed) {
            const header = metadata.get('authorization')[0]?.toString();
            if (path.startsWith('/grpc.health.v1.Health/') || admits(access, header)) return proceed(metadata);
            const message = 'the token is missing or wrong; give it in SNELLGRID_TOKEN or --token-file';
            call.sendStatus(statusOf(new ClusterError('unauthenticated', message)));
          },
        }),
    });
}

function adapt(
  handler: (request: unknown, signal: AbortSignal) => unknown,
  { explain }: GrpcService,
): grpc.UntypedHandleCall {
  return async (call: grpc.ServerWritableStream<unknown, unknown>, respond?: grpc.sendUnaryData<unknown>) => {
    const gone = new AbortController();
    call.on('cancelled', () => gone.abort());
    try {
      const answer = handler(call.request, gone.signal);
      if (respond) return respond(null, await answer);
      // A caller that reads slowly misses updates, rather than have them pile up.
      let missed: unknown;
      for await (const message of answer as AsyncIterable<unknown>) {
        missed = call.writableNeedDrain ? message : void call.write(message);
      }
      if (missed) call.write(missed);
      call.end();
    } catch (error) {
      if (gone.signal.aborted) return;
      if (respond) respond(statusOf(explain(error)));
      else call.emit('error', statusOf(explain(error)));
    }
  };
}

function credentialsOf({ tls }: Access): grpc.ServerCredentials {
  if (!tls) return grpc.ServerCredentials.createInsecure();
  return grpc.ServerCredentials.createSsl(null, [
    { cert_chain: Buffer.from(tls.cert), private_key: Buffer.from(tls.key) },
  ]);
}

/** Serves one of our services, with health and reflection. */
export async function serveGrpc(address: Address, access: Access, service: GrpcService): Promise<Listener> {
  // Its own messages are not JSON, and repeat the errors that it throws.
  if (!process.env.GRPC_VERBOSITY) grpc.setLogVerbosity(grpc.logVerbosity.NONE);
  const server = new grpc.Server({ ...MESSAGE_LIMITS, interceptors: [guard(access)] });
  const handlers = Object.entries(service.handlers).map(([name, handler]) => [name, adapt(handler as never, service)]);
  server.addService(defineService(service.name), Object.fromEntries(handlers));
  addReflection(server, service.name);

  const health = new HealthImplementation();
  health.addToServer(server);
  const report = (ready: boolean): void => {
    for (const name of ['', `snellgrid.v1.${service.name}`]) health.setStatus(name, ready ? 'SERVING' : 'NOT_SERVING');
  };
  let wasReady = await service.isReady();
  report(wasReady);

  const port = await new Promise<number>((resolve, reject) =>
    server.bindAsync(formatAddress(address), credentialsOf(access), (error, bound) =>
      error ? reject(cannotListen(address, error)) : resolve(bound),
    ),
  );
  const check = async (): Promise<void> => {
    if ((await service.isReady()) !== wasReady) report((wasReady = !wasReady));
  };
  const checks = new Loop(HEALTH_EVERY, check, messageOf);
  return {
    address: formatAddress({ ...address, port }),
    async close() {
      checks.stop();
      report(false);
      await endsWithin(1000, new Promise((resolve) => server.tryShutdown(resolve)));
      server.forceShutdown();
    },
  };
}
