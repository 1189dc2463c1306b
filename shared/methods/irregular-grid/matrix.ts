// The generator on its way from the shards that find its rows to those that step with it.
import { sum } from '../../numerics/elementary.js';
import { proto } from '../../shards/messages.js';
import { inputOf, type Input, type ShardContext } from '../../shards/shard.js';
import type { GridKernels } from './kernels.js';

/** A piece is closed once it has this many bytes, so that none is large for Redis. */
const PIECE_BYTES = 4 << 20;
const ENTRY_BYTES = 8;

type Rows = Pick<proto.GridRows, 'lengths' | 'entries' | 'widened' | 'undecided'>;

/** The matrix as named inputs, and how its programs fared. */
export interface PackedMatrix {
  readonly inputs: Readonly<Record<string, Input>>;
  readonly widened: number;
  readonly undecided: number;
}

export async function packMatrix(results: AsyncIterable<Rows>): Promise<PackedMatrix> {
  const pieces: Input[] = [];
  let batches: Rows[] = [];
  let [widened, undecided] = [0, 0];
  const close = (): void => {
    pieces.push(inputOf(proto.GridMatrixPiece.encode({ batches }).finish()));
    batches = [];
  };
  for await (const rows of results) {
    if (sum(batches.map(({ entries }) => entries.length)) >= PIECE_BYTES) close();
    batches.push(rows);
    widened += rows.widened;
    undecided += rows.undecided;
  }
  close();
  return { inputs: Object.fromEntries(pieces.map((piece, i) => [`matrix-${i}`, piece])), widened, undecided };
}

const decodePiece = (bytes: Uint8Array): Rows[] => proto.GridMatrixPiece.decode(bytes).batches as Rows[];

/** A matrix in the kernels' memory, as compressed rows. */
export interface Matrix {
  /** The number of entries in each row; 0 where the point absorbs. */
  readonly lengths: Uint8Array;
  readonly size: number;
  /** Addresses. */
  readonly starts: number;
  readonly entries: number;
}

export function loadMatrix({ arena }: GridKernels, context: ShardContext): Matrix {
  const batches: Rows[] = [];
  for (let i = 0; context.has(`matrix-${i}`); i++) batches.push(...context.input(`matrix-${i}`, decodePiece));
  const lengths = Buffer.concat(batches.map((rows) => rows.lengths));
  const starts = new Int32Array(lengths.length + 1);
  lengths.forEach((length, i) => (starts[i + 1] = starts[i] + length));
  const size = starts[lengths.length];
  const entries = arena.allocate(ENTRY_BYTES * size);
  let next = entries;
  for (const rows of batches) {
    arena.bytes(next, rows.entries.length).set(rows.entries);
    next += rows.entries.length;
  }
  return { lengths, size, starts: arena.store(starts), entries };
}
