import type { Server } from '@grpc/grpc-js';
import { fromJSON, loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { protoPath } from 'grpc-health-check';
import { DESCRIPTOR, type ServiceName } from './services.js';

/** Lets clients that have no .proto files, such as `buf curl`, find a service and its messages. */
export function addReflection(server: Server, service: ServiceName): void {
  const definitions = { ...fromJSON(DESCRIPTOR), ...loadSync(protoPath) };
  const services = [`snellgrid.v1.${service}`, 'grpc.health.v1.Health'];
  new ReflectionService(definitions, { services }).addToServer(server);
}
