import { createHash } from 'node:crypto';

const CHECKSUM_BYTES = 32;

function checksum(name: string, bytes: Uint8Array): Buffer {
  return createHash('sha256').update(name).update(bytes).digest();
}

/** Puts a checksum before a value. It covers `name`, so a sound value in the wrong place is damaged too. */
export function seal(name: string, bytes: Uint8Array): Buffer {
  return Buffer.concat([checksum(name, bytes), bytes]);
}

/** The value, or nothing if it is missing or damaged. */
export function unseal(name: string, sealed: Buffer | null): Buffer | undefined {
  const bytes = sealed?.subarray(CHECKSUM_BYTES);
  return bytes && sealed?.subarray(0, CHECKSUM_BYTES).equals(checksum(name, bytes)) ? bytes : undefined;
}

export function sealJson(name: string, data: unknown): Buffer {
  return seal(name, Buffer.from(JSON.stringify(data)));
}

export function unsealJson<Data>(name: string, sealed: Buffer | null): Data | undefined {
  const bytes = unseal(name, sealed);
  return bytes && JSON.parse(bytes.toString());
}
