// What a lattice takes, in time and in memory.
import { pow, sum } from '../../../numerics/elementary.js';
import { typicalDeviation } from './law.js';
import type { Jumping, Stage } from './layout.js';

/** A stage's values are held four times over in float32. */
const MOST_NODES = 20e6;

/** Copies of the widest stage that finding its landings takes. */
const KEPT_BESIDES = 6;

/** In nanoseconds: each of a node's terms in a step, the rest of that step, a node's start in a period, and a step's own. */
const COST = { term: 0.12, nodeStep: 0.3, nodePeriod: 25, step: 20_000 };

/** In nanoseconds for a node: each of the jumps' sizes in finding its landing, the rest of that, and moving it to another stage. */
const LANDING_COST = { size: 0.55, found: 9, moved: 30 };

/** The volumes of balls of radius 1, from one dimension up. */
const BALLS = [2, Math.PI, (4 * Math.PI) / 3, (Math.PI * Math.PI) / 2];

function columnsOf({ region: { covariance, radius }, spacing }: Stage): number {
  return BALLS[covariance.length - 1] * pow((radius * typicalDeviation(covariance)) / spacing, covariance.length);
}

const nodesOf = (stage: Stage): number =>
  columnsOf(stage) * Math.max(...stage.periods.map(({ heights }) => heights.count));

function workOfSteps(stage: Stage): number {
  const ofPeriods = stage.periods.map(({ heights, hops, steps }) => {
    const nodes = columnsOf(stage) * heights.count;
    return nodes * COST.nodePeriod + Math.ceil(steps) * (nodes * (COST.nodeStep + COST.term * hops.length) + COST.step);
  });
  return sum(ofPeriods);
}

/** How many landings a stage uses. */
function landingsIn({ periods }: Stage, { interval }: Jumping): number {
  return Math.min(
    sum(periods.map(({ steps }) => steps)),
    (periods[0].to - periods[periods.length - 1].from) / interval,
  );
}

function workOfJumps([first, ...others]: readonly Stage[], jumping: Jumping): number {
  const { widest, sizes } = jumping;
  const ofFinding = LANDING_COST.found + LANDING_COST.size * sum(sizes.map(({ length }) => length));
  const found = (stage: Stage): number =>
    ofFinding * (landingsIn(stage, jumping) + 1) + LANDING_COST.moved * (stage.periods.length - 1);
  const moved = (stage: Stage): number => LANDING_COST.moved * (landingsIn(stage, jumping) + stage.periods.length);
  return (
    workOfSteps(widest) +
    sum([first, widest].map((own) => nodesOf(own) * found(own))) +
    sum(others.map((own) => nodesOf(own) * moved(own)))
  );
}

/** In nanoseconds. */
export function workOf(stages: readonly Stage[], jumping?: Jumping): number {
  return sum(stages.map(workOfSteps)) + (jumping ? workOfJumps(stages, jumping) : 0);
}

/** Landings are kept for the narrow stages, each a quarter of what a stage holds. */
export function fitInMemory(stages: readonly Stage[], jumping?: Jumping): boolean {
  const kept = jumping ? ((landingsIn(jumping.widest, jumping) + KEPT_BESIDES) * nodesOf(jumping.widest)) / 4 : 0;
  return stages.every((stage) => nodesOf(stage) + kept <= MOST_NODES);
}
