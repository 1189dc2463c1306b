// Takes an American's values back from the maturity to today, on one lattice.
import { arena, kernels } from '../../../kernels/paths.js';
import { exp, sum } from '../../../numerics/elementary.js';
import { dot } from '../../../numerics/vectors.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { defineShard } from '../../../shards/shard.js';
import { Columns } from './columns.js';
import { spreadsOf, type LogPrices } from './law.js';
import { stagesOf, type Heights, type Period } from './layout.js';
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
  const { floats, leaders } = values;
  for (let node = -1; node <= heights.count; node++) {
    const growth = ofLeader * exp(heights.lowest + node * heights.spacing);
    for (let column = 0; column < columns.count; column++) {
      floats[values.startOf(column) + node] = Math.max(leaders[column] * growth - ofStrike, 0);
    }
  }
  return values;
}

/** In the order of `stepLattice`, for a step that is a `share` of the period. */
function chancesOf({ hops }: Period, share: number): Float32Array {
  const moving = hops.map((own) => Math.round((own * share) / GRAIN) * GRAIN);
  return Float32Array.from([1 - moving[0] - sum(moving), ...moving]);
}

/** Turns the values at a period's end into those at its start. */
function stepBack(law: LogPrices, period: Period, values: Values): void {
  const { from, to, steps, hops, heights, variances } = period;
  const { columns, floats, stride } = values;
  const bytes = Float32Array.BYTES_PER_ELEMENT;
  const [neighbours, leaders, growths] = [
    columns.neighbours(stride * bytes, variances),
    values.leaders,
    Float32Array.from({ length: heights.count }, (_, node) => exp(heights.lowest + node * heights.spacing)),
  ].map((own) => arena.store(own));
  const chances = arena.allocate((hops.length + 1) * bytes);
  const isOpen = from >= (optionOf(law.problem).firstExercise ?? 0);
  let [later, earlier] = [arena.store(floats), arena.allocate(floats.byteLength)];
  for (let left = steps; left > 0; left--) {
    const time = from + ((to - from) * Math.max(left - 1, 0)) / steps;
    const { ofLeader, ofStrike } = isOpen ? rewardAt(law, heights, time) : NO_REWARD;
    arena.setFloat32(chances, chancesOf(period, Math.min(left, 1) / steps));
    kernels.stepLattice(
      later + COLUMN_GAP * bytes,
      earlier + COLUMN_GAP * bytes,
      columns.count,
      heights.count,
      stride * bytes,
      neighbours,
      variances.length,
      chances,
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
  let known: Values | undefined;
  for (const { region, spacing, periods } of stagesOf(law, fineness)) {
    const columns = new Columns(region, spacing);
    for (const period of periods) {
      const { heights, to } = period;
      const values = known?.movedTo(columns, heights, law.mean(to)) ?? atMaturity(law, columns, heights);
      arena.scope(() => stepBack(law, period, values));
      known = values;
    }
  }
  return problem.level * (known as Values).at(spreadsOf(law.today), 0);
}

export const latticeShard = defineShard('continuous', 'lattice', {
  run: ({ fineness }, { problem }) => ({ american: solve(problem, fineness) }),
});
