const PAGE = 65_536;
const ALIGNMENT = 64;

type TypedArray = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;

/**
 * Hands out zeroed WebAssembly memory, which `scope` takes back.
 * Any allocation may detach earlier views, so take a view where it is used and do not keep it.
 */
export class Arena {
  /** Memory from here on has never been handed out. It is still zero, and clearing it would only fault its pages in. */
  private untouched = 0;
  /** Views of all memory, made anew as it grows. Asking for its buffer is slow enough to show in a step's time. */
  private whole = { bytes: new Uint8Array(), floats: new Float32Array() };

  constructor(
    private readonly memory: WebAssembly.Memory,
    private top: number,
  ) {}

  allocate(bytes: number): number {
    const address = Math.ceil(this.top / ALIGNMENT) * ALIGNMENT;
    this.top = address + bytes;
    if (this.top + ALIGNMENT > this.whole.bytes.length) this.grow();
    this.whole.bytes.fill(0, address, Math.min(this.top, this.untouched));
    // Kernels round up to whole vectors, and so may write a little past an allocation.
    this.untouched = Math.max(this.untouched, this.top + PAGE);
    return address;
  }

  /** Allocates a copy of an array and returns its address. */
  store(values: TypedArray): number {
    const address = this.allocate(values.byteLength);
    this.whole.bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    return address;
  }

  /** For a few values, on a hot path. */
  setFloat32(address: number, values: Float32Array): void {
    const { floats } = this.whole;
    for (let i = 0, at = address >>> 2; i < values.length; i++) floats[at++] = values[i];
  }

  /** Runs `work` and frees all that it allocated. */
  scope<T>(work: () => T): T {
    const mark = this.top;
    try {
      return work();
    } finally {
      this.top = mark;
    }
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  int32(address: number, length: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, length);
  }

  float32(address: number, length: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, length);
  }

  float64(address: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, length);
  }

  private grow(): void {
    const missing = this.top + ALIGNMENT - this.memory.buffer.byteLength;
    // Growing is slow, so take 4 MiB more than is needed.
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE) + 64);
    this.whole = { bytes: new Uint8Array(this.memory.buffer), floats: new Float32Array(this.memory.buffer) };
  }
}
