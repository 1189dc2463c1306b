import type { Server } from '@grpc/grpc-js';
import { fromJSON, loadSync, type MessageTypeDefinition, type PackageDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { protoPath } from 'grpc-health-check';
import descriptor from 'protobufjs/ext/descriptor.js';
import { DESCRIPTOR, type ServiceName } from './services.js';

interface MessageDescriptor {
  name: string;
  field: { name: string; jsonName: string; typeName: string }[];
  nestedType: MessageDescriptor[];
  options?: { mapEntry?: boolean };
}

interface FileDescriptor {
  name: string;
  package: string;
  dependency: string[];
  messageType: MessageDescriptor[];
}

const STRUCT_FILE = 'google/protobuf/struct.proto';

function mendMessage({ field: fields, nestedType }: MessageDescriptor): void {
  for (const field of fields) {
    const entry = nestedType.find(({ name, options }) => options?.mapEntry && name === field.typeName);
    if (entry) field.typeName = entry.name += 'Entry';
    field.jsonName = field.name;
    field.name = field.name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

/**
 * protobufjs describes files in a way that strict clients reject: it leaves out their imports, misnames the entries
 * of maps, and gives fields their JavaScript names.
 */
function mendFile(bytes: Buffer): Uint8Array {
  const file = descriptor.FileDescriptorProto.decode(bytes) as unknown as FileDescriptor;
  if (file.package === 'google.protobuf') file.name = STRUCT_FILE;
  if (file.package === 'snellgrid.v1') file.dependency = [STRUCT_FILE];
  file.messageType.forEach(mendMessage);
  return descriptor.FileDescriptorProto.encode(file).finish();
}

/** Every message of a package's definition lists all of its files. */
function filesOf(definition: PackageDefinition, message: string): object {
  const { fileDescriptorProtos } = definition[message] as MessageTypeDefinition<object, object>;
  return { fileDescriptorProtos: fileDescriptorProtos.map(mendFile) };
}

/** Lets clients that have no .proto files, such as `buf curl`, find a service and its messages. */
export function addReflection(server: Server, service: ServiceName): void {
  const ours = filesOf(fromJSON(DESCRIPTOR), 'snellgrid.v1.Study');
  const health = filesOf(loadSync(protoPath), 'grpc.health.v1.HealthCheckRequest');
  const services = [`snellgrid.v1.${service}`, 'grpc.health.v1.Health'];
  new ReflectionService({ ours, health } as PackageDefinition, { services }).addToServer(server);
}
