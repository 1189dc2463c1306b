// Numeric arrays as protobuf `bytes`. Every platform that Node's WebAssembly SIMD runs on is taken to be little-endian.

export function toBytes(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** Copies decoded bytes, which may be unaligned, into an array such as `Float64Array`. */
export function fromBytes<T>(bytes: Uint8Array, Type: new (buffer: ArrayBuffer) => T): T {
  return new Type(new Uint8Array(bytes).buffer);
}
