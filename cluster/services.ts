// The gRPC services of proto/, bound to the generated messages.
import { createRequire } from 'node:module';
import { status, type MethodDefinition, type ServiceDefinition } from '@grpc/grpc-js';
import { LIMITS } from '../shared/fields/limits.js';
import { proto } from '../shared/shards/messages.js';
import type { ClusterErrorCode } from './status.js';

export type ServiceName = 'CoordinatorService' | 'ShardService';

/** The name of each call: what has a `<name>Request` and a `<name>Response`. */
export type Call = {
  [Name in keyof typeof proto]: Name extends `${infer Call}Response` ? Call : never;
}[keyof typeof proto];

type Codec<Name extends string> = (typeof proto)[Name & keyof typeof proto];
export type Sent<Name extends string> = Codec<Name> extends { encode(message: infer M): unknown } ? M : never;
export type Received<Name extends string> = Codec<Name> extends { prototype: infer M } ? M : never;

export const DESCRIPTOR = createRequire(import.meta.url)('#generated/descriptor.json');

/** Room for the largest study. Answers that can grow are paged, and fit any client's default of 4 MiB. */
export const MESSAGE_LIMITS = { 'grpc.max_receive_message_length': 2 * LIMITS.fileBytes };

export const GRPC_CODES: Readonly<Record<ClusterErrorCode, status>> = {
  invalid: status.INVALID_ARGUMENT,
  'not-found': status.NOT_FOUND,
  unauthenticated: status.UNAUTHENTICATED,
  refused: status.FAILED_PRECONDITION,
  unavailable: status.UNAVAILABLE,
  full: status.RESOURCE_EXHAUSTED,
  internal: status.INTERNAL,
};

interface AnyCodec {
  encode(message: object): { finish(): Uint8Array };
  decode(bytes: Uint8Array): object;
}

function defineMethod(service: ServiceName, name: string, streams: boolean): MethodDefinition<object, object> {
  const codecs = proto as unknown as Record<string, AnyCodec>;
  const [request, response] = [codecs[`${name}Request`], codecs[`${name}Response`]];
  return {
    path: `/snellgrid.v1.${service}/${name}`,
    requestStream: false,
    responseStream: streams,
    requestSerialize: (message) => Buffer.from(request.encode(message).finish()),
    requestDeserialize: (bytes) => request.decode(bytes),
    responseSerialize: (message) => Buffer.from(response.encode(message).finish()),
    responseDeserialize: (bytes) => response.decode(bytes),
  };
}

export function defineService(service: ServiceName): ServiceDefinition {
  const methods: Record<string, { responseStream?: boolean }> =
    DESCRIPTOR.nested.snellgrid.nested.v1.nested[service].methods;
  return Object.fromEntries(
    Object.entries(methods).map(([name, { responseStream = false }]) => [
      name,
      defineMethod(service, name, responseStream),
    ]),
  );
}

/** A trailer on every error that a server means, which tells it from an error of the connection. */
export const ANSWER_MARK = 'snellgrid-answer';
