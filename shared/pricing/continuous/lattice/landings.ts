// A node's *landing* is what a jump from it adds to the value, on average. Jumps leave the narrow stages, so landings are
// found on the widest alone, which goes on to today for that. They change far more slowly than the values before or after
// a jump, and are found only every few steps.
import { arena, kernels } from '../../../kernels/paths.js';
import { clamp, sum } from '../../../numerics/elementary.js';
import { lagrangeWeights } from '../../../numerics/vectors.js';
import type { Columns } from './columns.js';
import { jumpOf, outwards, type JumpSize } from './jumps.js';
import type { LogPrices } from './law.js';
import type { Jumping } from './layout.js';
import { COLUMN_GAP, type Values } from './values.js';

/** Landings at other times lie on a line through the nearest two. A parabola does no better. */
const NEAREST = 2;

/** Near the maturity landings change fastest, and intervals shrink to a share of the time left, or of the longest. */
const SHORT_INTERVALS = { ofTimeLeft: 1 / 2, ofLongest: 1 / 8 };

/** Two landings that are closer than this share of an interval would make that line swing. */
const LEAST_APART = 1 / 2;

interface Found {
  readonly time: number;
  readonly landings: Values;
}

/** One asset's jumps to one side. Their chances are shares of all the assets' jumps. */
interface Way {
  readonly asset: number;
  readonly side: number;
  readonly sizes: readonly JumpSize[];
  readonly destinations: Int32Array;
}

function waysOf({ jumps }: LogPrices, jumping: Jumping, columns: Columns): Way[] {
  const intensity = sum(jumps.map((own) => own.intensity));
  return jumps.flatMap((own, asset) =>
    [-1, 1].flatMap((side) => {
      const share = own.intensity / intensity;
      const sizes = outwards(jumping.sizes[asset], side).map(({ nodes, chance }) => ({
        nodes,
        chance: share * chance,
      }));
      const move = jumpOf(asset, jumps.length - 1).map((nodes) => side * nodes);
      const lengths = sizes.map(({ nodes }) => nodes);
      return sizes.length > 0 ? [{ asset, side, sizes, destinations: columns.destinations(move, lengths) }] : [];
    }),
  );
}

/** In the order of `addLandings`. */
function termsOf({ asset, side, sizes }: Way, { columns, heights }: Values): Float32Array {
  const risePerNode = (side * heights.weights[asset] * columns.spacing) / heights.spacing;
  const chances = sizes.map(({ chance }) => chance);
  return Float32Array.from(
    sizes.flatMap(({ nodes, chance }, k) => [nodes * risePerNode, chance, sum(chances.slice(k))]),
  );
}

export class Landings {
  /** The latest first. */
  private readonly found: Found[] = [];
  private readonly ways: readonly Way[];

  /** `columns` are the widest stage's. */
  constructor(
    private readonly law: LogPrices,
    private readonly jumping: Jumping,
    private readonly columns: Columns,
  ) {
    this.ways = waysOf(law, jumping, columns);
  }

  /** The years before a time for which one landing may stand. */
  intervalAt(time: number): number {
    const { interval } = this.jumping;
    const left = this.law.problem.timeline.maturity - time;
    return clamp(SHORT_INTERVALS.ofTimeLeft * left, SHORT_INTERVALS.ofLongest * interval, interval);
  }

  /** Given the `values` of `now`, writes to an `address` their nodes' landings at a time `wanted` soon before. */
  write(address: number, values: Values, now: number, wanted: number): void {
    const { found, law } = this;
    const { columns, heights, floats } = values;
    const last = found.at(-1)?.time;
    const isDue = last === undefined || last - now >= LEAST_APART * this.intervalAt(last);
    if (isDue && columns === this.columns) this.find(values, now);

    const nearest = found.toSorted((a, b) => Math.abs(a.time - wanted) - Math.abs(b.time - wanted)).slice(0, NEAREST);
    const weights = lagrangeWeights(
      nearest.map(({ time }) => time),
      wanted,
    );
    arena.float32(address, floats.length).fill(0);
    nearest.forEach(({ landings, time }, k) => {
      const own = landings.heights === heights ? landings : landings.movedTo(columns, heights, law.mean(time));
      arena.scope(() => kernels.addMultiple(arena.store(own.floats), weights[k], address, floats.length));
    });
  }

  private find(values: Values, time: number): void {
    const { jumping, found, columns } = this;
    const { heights, floats, stride } = values;
    const bytes = Float32Array.BYTES_PER_ELEMENT;
    const landings = values.zeros();
    arena.scope(() => {
      const [from, to] = [arena.store(floats), arena.allocate(floats.byteLength)];
      for (const way of this.ways) {
        kernels.addLandings(
          from + COLUMN_GAP * bytes,
          to + COLUMN_GAP * bytes,
          columns.count,
          heights.count,
          stride * bytes,
          arena.store(way.destinations),
          way.sizes.length,
          arena.store(termsOf(way, values)),
        );
      }
      kernels.addMultiple(from, -1, to, floats.length);
      landings.floats.set(arena.float32(to, floats.length));
    });
    found.push({ time, landings });
    // The narrow stages need none much later than their start.
    if (found[NEAREST]?.time >= jumping.widest.periods[0].to) found.shift();
  }
}
