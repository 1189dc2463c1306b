// Brownian paths from scrambled Sobol points. The first coordinates, which are the most even, set where the paths end,
// and later ones fill in ever shorter spans (Moskowitz and Caflisch, 1996). Each path alone is exactly Brownian.
import seedrandom from 'seedrandom';
import type { Block, Row } from '../formulas/block.js';
import { arena, kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { directionsOf } from '../numerics/sobol.js';
import { RandomSource, type Stream } from './random.js';
import type { Timeline } from './timeline.js';

/** Paths that share a scramble. More are more even, but scrambles are what the standard error is measured over. */
const SCRAMBLE_BITS = 13;
export const PATHS_PER_SCRAMBLE = 1 << SCRAMBLE_BITS;

/** The steps from `first` up to `last` are one increment, which stands at `last`; it is cut after `cut`. */
interface Split {
  readonly first: number;
  readonly cut: number;
  readonly last: number;
}

/** Longest spans first. */
function splitsOf(steps: number): Split[] {
  const spans = [[0, steps - 1]];
  const splits: Split[] = [];
  for (const [first, last] of spans) {
    if (first === last) continue;
    const cut = (first + last) >> 1;
    splits.push({ first, cut, last });
    spans.push([first, cut], [cut + 1, last]);
  }
  return splits;
}

/** A coordinate's direction numbers times a random lower-triangular matrix of bits (Matoušek, 1998). */
function scrambled(dimension: number, random: seedrandom.PRNG): number[] {
  const columns = tabulate(SCRAMBLE_BITS, (digit) => (random.int32() | (1 << 31)) >>> digit);
  const directions = directionsOf(dimension);
  return tabulate(SCRAMBLE_BITS, (bit) =>
    columns.reduce((sum, column, digit) => (directions[bit] << digit < 0 ? sum ^ column : sum), 0),
  );
}

/** Stands in for the random numbers of a model that draws one normal for each asset and step, and nothing else. */
export class QuasiRandomSource extends RandomSource {
  /** For each step and asset, the increments of a whole batch, in the order in which its paths set out. */
  private readonly increments: Row[][];
  /** For each coordinate, the part of the batch's points that their lowest bits make. */
  private readonly tables: Row[];
  /** A state row: each path's place in the batch, as an int32. */
  private readonly places: Row;
  private readonly splits: Split[];
  private scramble = { address: '', directions: [] as number[][], shifts: [] as number[] };
  private step = 0;

  /** Batches must fill the block, whose capacity is a power of two. */
  constructor(
    block: Block,
    private readonly timeline: Timeline,
    private readonly assets: number,
  ) {
    super(block);
    this.increments = tabulate(timeline.steps, () => block.scratches(assets));
    this.tables = block.scratches(timeline.steps * assets);
    this.places = block.state();
    this.splits = splitsOf(timeline.steps);
  }

  override seed({ seed, stage }: Stream, first: number): void {
    const { block, timeline, increments } = this;
    // A single path is only ever looked at today.
    if (block.count === 1) return;
    this.useScramble(`${seed}/${stage}/scramble-${Math.floor(first / PATHS_PER_SCRAMBLE)}\0`);
    const places = arena.int32(this.places.address, block.count);
    for (let place = 0; place < places.length; place++) places[place] = place;
    // Increments are in standard deviations of the whole life.
    const share = (from: number, to: number): number =>
      (timeline.times[to + 1] - timeline.times[from]) / timeline.maturity;
    this.drawCoordinates(0, increments[timeline.steps - 1], first);
    this.splits.forEach(({ first: from, cut, last }, i) => {
      const [earlier, whole] = [share(from, cut), share(from, last)];
      const deviation = Math.sqrt(earlier * (1 - earlier / whole));
      this.drawCoordinates(i + 1, increments[cut], first);
      increments[cut].forEach((part, asset) =>
        kernels.splitIncrement(increments[last][asset].address, part.address, earlier / whole, deviation, block.count),
      );
    });
    this.step = 0;
  }

  override normals(rows: readonly Row[]): void {
    const { block, timeline, places } = this;
    const step = this.step++;
    const factor = Math.sqrt(timeline.maturity / timeline.dt(step));
    for (let asset = 0; asset < rows.length; asset++) {
      kernels.gather(
        this.increments[step][asset].address,
        block.capacity,
        places.address,
        factor,
        rows[asset].address,
        block.count,
      );
    }
  }

  /** Fills rows with the batch's `group`-th set of coordinates, one for each asset. */
  private drawCoordinates(group: number, rows: readonly Row[], first: number): void {
    const { directions, shifts } = this.scramble;
    rows.forEach((row, asset) => {
      const dimension = group * this.assets + asset;
      let shift = shifts[dimension];
      for (let bit = 0; bit < SCRAMBLE_BITS; bit++) if ((first >>> bit) & 1) shift ^= directions[dimension][bit];
      kernels.quantiles(this.tables[dimension].address, shift, row.address, this.block.count);
    });
  }

  private useScramble(address: string): void {
    if (this.scramble.address === address) return;
    const random = seedrandom(address);
    const directions = this.tables.map((_, dimension) => scrambled(dimension, random));
    this.scramble = { address, directions, shifts: directions.map(() => random.int32()) };
    this.tables.forEach((row, dimension) => {
      const table = arena.int32(row.address, this.block.capacity);
      for (let bit = 0, size = 1; size < table.length; bit++, size *= 2) {
        for (let point = 0; point < size; point++) table[size + point] = table[point] ^ directions[dimension][bit];
      }
    });
  }
}
