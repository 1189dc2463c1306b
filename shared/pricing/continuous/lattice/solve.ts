// Takes an American's values back from the maturity to today, on one lattice.
import { arena, kernels } from '../../../kernels/paths.js';
import { exp, sum, tabulate } from '../../../numerics/elementary.js';
import { dot } from '../../../numerics/vectors.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { defineShard } from '../../../shards/shard.js';
import { Columns } from './columns.js';
import type { Heights } from './extent.js';
import { Landings } from './landings.js';
import { spreadsOf, type LogPrices } from './law.js';
import { jumpingOf, stagesOf, type Period, type Stage } from './layout.js';
import { inBestOrder } from './moves.js';
import { COLUMN_GAP, Values } from './values.js';

/** Chances are whole multiples of this, so that in float32 they add up to exactly 1. Thousands of steps would show less. */
const GRAIN = 1 / (1 << 24);

/** What exercise pays is `ofLeader` × the leading price at the mean height, less `ofStrike`. */
type Reward = Readonly<Record<'ofLeader' | 'ofStrike', number>>;

const NO_REWARD: Reward = { ofLeader: 0, ofStrike: 0 };

function rewardAt(law: LogPrices, { weights }: Heights, time: number): Reward {
  const signed = law.sign * exp(-law.problem.model.market.rate.integral(0, time));
  return { ofLeader: signed * exp(dot(weights, law.mean(time))), ofStrike: signed * law.strike };
}

function atMaturity(law: LogPrices, columns: Columns, heights: Heights): Values {
  const { ofLeader, ofStrike } = rewardAt(law, heights, law.problem.timeline.maturity);
  const values = new Values(columns, heights, law.sign);
  const [floats, leaders] = [values.floats, values.leaders()];
  const growths = tabulate(heights.count + 2, (i) => ofLeader * exp(heights.lowest + (i - 1) * heights.spacing));
  for (let column = 0; column < columns.count; column++) {
    const beyondLowest = values.startOf(column) - 1;
    for (let i = 0; i < growths.length; i++) {
      floats[beyondLowest + i] = Math.max(leaders[column] * growths[i] - ofStrike, 0);
    }
  }
  return values;
}

function inGrains(chance: number): number {
  return Math.round(chance / GRAIN) * GRAIN;
}

/** In the order of `stepLattice`. */
function chancesOf({ hops, steps }: Period): Float32Array {
  const moving = hops.map((own) => inGrains(own / steps));
  return Float32Array.from([1 - sum(moving), ...moving]);
}

/** Turns the values at a period's end into those at its start. */
function stepBack(law: LogPrices, period: Period, values: Values, landings?: Landings): void {
  const { from, to, steps, heights, variances } = period;
  const { columns, floats, stride } = values;
  const bytes = Float32Array.BYTES_PER_ELEMENT;
  const [neighbours, chances, leaders, growths] = [
    columns.neighbours(stride * bytes, variances),
    chancesOf(period),
    values.leaders(),
    Float32Array.from({ length: heights.count }, (_, node) => exp(heights.lowest + node * heights.spacing)),
  ].map((own) => arena.store(own));
  const moved = arena.allocate((stride + COLUMN_GAP) * bytes);
  const landed = landings ? arena.allocate(floats.byteLength) : 0;
  const timeAt = (left: number): number => from + ((to - from) * Math.max(left, 0)) / steps;
  const isOpen = from >= (optionOf(law.problem).firstExercise ?? 0);
  let [later, earlier] = [arena.store(floats), arena.allocate(floats.byteLength)];
  // Landings stand for whole steps, and what that rounds off is carried on, so that their error falls smoothly too.
  for (let left = steps, standing = 0, planned = 0; left > 0; left--, standing--, planned--) {
    if (landings && standing === 0) {
      planned = Math.max(planned + (steps * landings.intervalAt(timeAt(left))) / (to - from), 1);
      standing = Math.round(planned);
      floats.set(arena.float32(later, floats.length));
      // Each step starts from the values at its later end, and so must its jumps.
      const middle = timeAt(left - (Math.min(standing, Math.ceil(left)) - 1) / 2);
      landings.write(landed, values, timeAt(left), middle);
    }
    const { ofLeader, ofStrike } = isOpen ? rewardAt(law, heights, timeAt(left - 1)) : NO_REWARD;
    kernels.stepLattice(
      later + COLUMN_GAP * bytes,
      earlier + COLUMN_GAP * bytes,
      moved + COLUMN_GAP * bytes,
      columns.count,
      heights.count,
      stride * bytes,
      neighbours,
      variances.length,
      chances,
      inGrains(period.rises / steps),
      landed + COLUMN_GAP * bytes,
      period.jumps / steps,
      inGrains(Math.min(left, 1)),
      leaders,
      growths,
      ofLeader,
      ofStrike,
    );
    [later, earlier] = [earlier, later];
  }
  floats.set(arena.float32(later, floats.length));
}

function solve(problem: Problem, fineness: number): number {
  const law = inBestOrder(problem);
  const [[first, ...others], jumping] = [stagesOf(law, fineness), jumpingOf(law, fineness)];
  const widest = new Columns(first.region, first.spacing);
  const landings = jumping && new Landings(law, jumping, widest);

  /** The values at a stage's start, from those that are `known` at its end. */
  function through({ periods }: Stage, columns: Columns, known?: Values): Values {
    for (const period of periods) {
      const { heights, to } = period;
      const values = known?.movedTo(columns, heights, law.mean(to)) ?? atMaturity(law, columns, heights);
      arena.scope(() => stepBack(law, period, values, landings));
      known = values;
    }
    return known as Values;
  }

  let values = through(first, widest);
  if (jumping) through(jumping.widest, widest, values);
  for (const stage of others) values = through(stage, new Columns(stage.region, stage.spacing), values);
  return problem.level * values.at(spreadsOf(law.today), 0);
}

export const latticeShard = defineShard('continuous', 'lattice', {
  run: ({ fineness }, { problem }) => ({ american: solve(problem, fineness) }),
});
