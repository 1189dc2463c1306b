// Brownian paths from scrambled Sobol points. The first coordinates, which are the most even, set where the paths end,
// and later ones fill in ever shorter spans (Moskowitz and Caflisch, 1996). Each path alone is exactly Brownian.
import type { Block, Row } from '../formulas/block.js';
import { arena, kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { RandomSource, type Stream } from './random.js';
import { placeOf, scrambleOf, type Scramble } from './scramble.js';
import type { Timeline } from './timeline.js';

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

/** Stands in for the random numbers of a model that draws one normal for each asset and step, and nothing else. */
export class QuasiRandomSource extends RandomSource {
  /** For each step and asset, the increments of a whole batch, in the order in which its paths set out. */
  private readonly increments: Row[][];
  /** For each coordinate, the part of the batch's points that their lowest bits make. */
  private readonly tables: Row[];
  /** A state row: each path's place in the batch, as an int32. */
  private readonly places: Row;
  private readonly splits: Split[];
  private scramble?: Scramble;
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

  override seed(stream: Stream, first: number): void {
    const { block, timeline, increments } = this;
    // A single path is only ever looked at today.
    if (block.count === 1) return;
    const place = placeOf(first);
    const scramble = scrambleOf(stream, place.scramble, this.tables.length);
    this.useScramble(scramble);
    const start = scramble.point(place.point);
    const places = arena.int32(this.places.address, block.count);
    for (let i = 0; i < places.length; i++) places[i] = i;
    // Increments are in standard deviations of the whole life.
    const share = (from: number, to: number): number =>
      (timeline.times[to + 1] - timeline.times[from]) / timeline.maturity;
    this.drawCoordinates(0, increments[timeline.steps - 1], start);
    this.splits.forEach(({ first: from, cut, last }, i) => {
      const [earlier, whole] = [share(from, cut), share(from, last)];
      const deviation = Math.sqrt(earlier * (1 - earlier / whole));
      this.drawCoordinates(i + 1, increments[cut], start);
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

  /** Fills rows with the `group`-th set of coordinates, one for each asset, of the batch that starts at a point. */
  private drawCoordinates(group: number, rows: readonly Row[], start: Int32Array): void {
    for (let asset = 0; asset < rows.length; asset++) {
      const coordinate = group * this.assets + asset;
      kernels.quantiles(this.tables[coordinate].address, start[coordinate], rows[asset].address, this.block.count);
    }
  }

  private useScramble(scramble: Scramble): void {
    if (scramble === this.scramble) return;
    this.scramble = scramble;
    this.tables.forEach((row, coordinate) => {
      const table = arena.int32(row.address, this.block.capacity);
      for (let bit = 0, size = 1; size < table.length; bit++, size *= 2) {
        const direction = scramble.directionsAt(bit)[coordinate];
        for (let point = 0; point < size; point++) table[size + point] = table[point] ^ direction;
      }
    });
  }
}
