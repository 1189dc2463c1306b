// The compact form of a matrix of transition counts; see `ChainTally.moves` in chain.proto.

/** The largest skip, and the largest count, that one pair of bytes holds. */
const BYTE = 255;

/** Packs a matrix, and leaves it all zeros for the next use. */
export function packMoves(counts: Uint32Array): Uint8Array {
  let packed = new Uint8Array(4096);
  let length = 0;
  let last = 0;
  for (let entry = 0; entry < counts.length; entry++) {
    while (counts[entry] > 0) {
      if (length === packed.length) {
        const larger = new Uint8Array(2 * length);
        larger.set(packed);
        packed = larger;
      }
      const skip = Math.min(entry - last, BYTE);
      last += skip;
      const count = last === entry ? Math.min(counts[entry], BYTE) : 0;
      counts[entry] -= count;
      packed[length++] = skip;
      packed[length++] = count;
    }
  }
  return packed.slice(0, length);
}

/** Adds a packed matrix to `counts`. */
export function addMoves(packed: Uint8Array, counts: Uint32Array): void {
  for (let at = 0, entry = 0; at < packed.length; at += 2) {
    entry += packed[at];
    counts[entry] += packed[at + 1];
  }
}

/** The product of a packed square matrix and a vector. */
export function multiplyMoves(packed: Uint8Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  const product = new Float64Array(size);
  for (let at = 0, row = 0, column = 0; at < packed.length; at += 2) {
    for (column += packed[at]; column >= size; column -= size) row++;
    product[row] += packed[at + 1] * vector[column];
  }
  return product;
}
