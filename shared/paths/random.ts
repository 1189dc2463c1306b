import seedrandom from 'seedrandom';
import type { Block, Row } from '../formulas/block.js';
import { kernels } from '../kernels/paths.js';

/** A family of paths. Its address holds no scenario, so a sweep uses common random numbers. */
export interface Stream {
  readonly seed: number;
  readonly stage: string;
}

/** Paths `first` to `first + count − 1` of a stream. */
export interface PathRange extends Stream {
  readonly first: number;
  readonly count: number;
}

/** Paths that share one key from `seedrandom`. */
const PATHS_PER_KEY = 16_384;

/** A block's random numbers: one generator for each path, which follows the path when others are dropped. */
export class RandomSource {
  private readonly state: Row;
  private readonly unused: Row;
  /** Normals come in pairs, so an odd one is saved for the next call. */
  private readonly spare: Row;
  private hasSpare = false;
  private key = { address: '', words: [0, 0, 0, 0] };

  constructor(protected readonly block: Block) {
    [this.state] = block.states(4);
    this.spare = block.state();
    this.unused = block.scratch();
  }

  /** Gives the block's live paths the generators of a stream's paths from `first` on. */
  seed({ seed, stage }: Stream, first: number): void {
    const { count, stride } = this.block;
    for (let place = 0; place < count;) {
      const index = (first + place) % PATHS_PER_KEY;
      const length = Math.min(count - place, PATHS_PER_KEY - index);
      const [k0, k1, k2, k3] = this.keyFor(`${seed}/${stage}/${Math.floor((first + place) / PATHS_PER_KEY)}\0`);
      kernels.seed(this.state.address + place * 4, stride, length, index, k0, k1, k2, k3);
      place += length;
    }
    this.hasSpare = false;
  }

  /** Fills rows with independent standard normals. */
  normals(rows: readonly Row[]): void {
    const { count, stride } = this.block;
    let next = 0;
    if (this.hasSpare) kernels.copyRow(this.spare.address, rows[next++].address, count);
    this.hasSpare = (rows.length - next) % 2 === 1;
    for (; next < rows.length; next += 2) {
      const second = rows[next + 1] ?? this.spare;
      kernels.bitPairs(this.state.address, stride, count, rows[next].address, second.address);
      kernels.toNormals(rows[next].address, second.address, count);
    }
  }

  /** Fills rows with independent uniforms on (0, 1], finest near 0. */
  uniforms(rows: readonly Row[]): void {
    const { count, stride } = this.block;
    for (let next = 0; next < rows.length; next += 2) {
      kernels.bitPairs(this.state.address, stride, count, rows[next].address, (rows[next + 1] ?? this.unused).address);
    }
    for (const row of rows) kernels.toUniforms(row.address, count);
  }

  private keyFor(address: string): number[] {
    if (this.key.address !== address) {
      const generator = seedrandom(address);
      this.key = { address, words: this.key.words.map(() => generator.int32()) };
    }
    return this.key.words;
  }
}
