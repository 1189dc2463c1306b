// Sizes a contract that remembers prices, by following it along made-up paths. Interval arithmetic takes each date's
// prices to be unrelated, so that a daily return could be a year's, and a product of such returns anything at all.
import { PricingError } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import { Block, type Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { hull, type Range } from '../formulas/range.js';
import { arena } from '../kernels/paths.js';
import { log } from '../numerics/elementary.js';
import { RandomSource } from '../paths/random.js';
import type { Problem } from './problem.js';
import { Turnover } from './turnover.js';

/** More would find the largest payment more surely, but every scenario rehearses some thirty times. */
const PATHS = 128;

/** They only size things, so they are the same whatever the study's seed. */
const STREAM = { seed: 0, stage: 'rehearsal' };

/** The most that was seen on any path. */
export interface Rehearsal {
  /** What a path's payments came to, whatever their signs, and undiscounted. */
  readonly turnover: number;
  /** By name, for each of the state's numbers: how far it strayed from today's value. */
  readonly strayed: Readonly<Record<string, readonly number[]>>;
}

interface MadeUpPaths {
  readonly prices: readonly Row[];
  readonly start: () => void;
  readonly step: Program;
}

/**
 * Each price goes to one end of its range in `box`: on half of the paths, all to the same end. It gets there evenly on
 * half of them, and else in one step. A Brownian bridge of its own volatility lies on top.
 */
function madeUpPaths({ model, timeline, tailDeviations }: Problem, box: readonly Range[], block: Block): MadeUpPaths {
  const { spots, correlation } = model.market;
  const { times, maturity, dt } = timeline;
  const random = new RandomSource(block);
  const [prices, bridges] = [block.states(spots.length, spots), block.scratches(spots.length)];
  const [sides, shocks] = [block.scratches(spots.length), block.scratches(spots.length)];
  const [together, sudden, moment] = block.scratches(3);
  const moveTo = (price: number, asset: number): number =>
    model.proportional ? log(price / spots[asset]) : price - spots[asset];

  const step = new Program(block).call(() => random.normals(shocks));
  correlation.mix(step, shocks);
  const now = step
    .with({ spots, bridges, sides, shocks, together, sudden, moment, deviations: tailDeviations })
    .with({ lows: box.map(({ low }, i) => moveTo(low, i)), highs: box.map(({ high }, i) => moveTo(high, i)) })
    .with({ gone: (at) => times[at + 1] / maturity, share: (at) => dt(at) / maturity })
    .define({ kept: '(1 - gone) / (1 - gone + share)' });
  now.setAll(bridges, 'kept * bridges + sqrt(share * kept) * shocks');
  now
    .define({
      ends: 'if(if(together > 0.5, sides[1], sides) > 0.5, highs, lows)',
      moves: 'ends * if(sudden > 0.5, gone >= moment, gone) + deviations * bridges',
    })
    .setAll(prices, model.proportional ? 'spots * exp(moves)' : 'spots + moves');

  function start(): void {
    block.restart(PATHS);
    random.seed(STREAM, 0);
    random.uniforms([...sides, together, sudden, moment]);
  }
  return { prices, start, step };
}

function follow(problem: Problem, box: readonly Range[]): Rehearsal {
  const { timeline, model } = problem;
  const block = new Block(PATHS);
  const { prices, start, step: move } = madeUpPaths(problem, box, block);
  const contract = problem.contract.attach({ block, timeline, market: model.market, prices, discount: 1 });
  const turnover = new Turnover(contract, problem.contract.rights, block);

  const state = contract.dependence.kind === 'term-sheet' ? contract.dependence.state : [];
  const watch = new Program(block);
  const farthest = state.map(({ rows, starts }) => {
    const own = block.scratches(rows.length);
    return watch.with({ own, rows, starts }).setAll(own, 'max(own, abs(rows - starts))');
  });

  start();
  for (let step = 0; step <= timeline.steps; step++) {
    if (step > 0) move.run(step - 1);
    contract.update.run(step);
    turnover.update(step);
    watch.run(step);
  }
  const largest = (row: Row): number => Math.max(...block.read(row));
  const strayed = state.map(({ name }, i) => [name, farthest[i].map(largest)]);
  return { turnover: largest(turnover.row), strayed: Object.fromEntries(strayed) };
}

/** Follows paths to the corners of a box of prices. Nothing where a payment on one of them is not a finite number. */
export function rehearse(problem: Problem, box: readonly Range[]): Rehearsal | undefined {
  try {
    return arena.scope(() => follow(problem, box));
  } catch (error) {
    if (error instanceof PricingError) return undefined;
    throw error;
  }
}

/** Where a path's payoff lies within each of some boxes of prices: by rehearsal where that serves, or else for certain. */
export function payoffRangesIn(problem: Problem, boxes: readonly (readonly Range[])[]): Range[] {
  const { contract, timeline } = problem;
  const { rangeWithoutMemory } = contract;
  const certain = (box: readonly Range[]): Range => contract.payoffRange(box, timeline.maturity);
  if (!rangeWithoutMemory) return boxes.map(certain);
  const rehearsed = boxes.map((box) =>
    box.every(({ high }) => high < Infinity)
      ? hull(rangeWithoutMemory(box), rehearse(problem, box)?.turnover ?? Infinity)
      : undefined,
  );
  if (rehearsed.some((range) => range && range.high > 0)) return boxes.map((box, i) => rehearsed[i] ?? certain(box));
  // A few paths that are paid nothing do not show that none can be. But a bound that float32 cannot hold is no size.
  return boxes.map(certain).map((range) => (range.high < LIMITS.largestPrice ? range : hull(0, Infinity)));
}
