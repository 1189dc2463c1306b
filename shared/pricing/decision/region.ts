// Maps where the rule uses a right on a few dates, by asking it on paths that nobody has stopped.
import type { Side } from '../../contracts/contract.js';
import { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import type { ExerciseRegion } from '../../methods/findings.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { policyRuleOf, type PolicyRule } from '../../methods/regression/policy/rule.js';
import { tabulate } from '../../numerics/elementary.js';
import type { Timeline } from '../../paths/timeline.js';
import { defineShard } from '../../shards/shard.js';
import { quantitiesOf, type Quantity } from './quantities.js';

/** Enough to fill the cells that paths commonly reach, and a small share of the least that a price takes. */
const PATHS = 2048;
const MOST_DATES = 4;

/** Along an only axis, and along each of two. More would leave many without a path, and swell every result. */
const CELLS = { alone: 48, paired: 16 };

/** The share of paths that lies off each end of an axis. */
const OFF_THE_MAP = 0.005;

/** One side's choice on one date. Lists have an entry for each path on which it is open. */
interface Sample {
  readonly step: number;
  readonly side: Side;
  readonly places: number[][];
  readonly takes: number[];
}

/** The dates with a choice after today and before the last, thinned evenly. */
function stepsToMap({ canExercise, steps }: Timeline): number[] {
  const all = canExercise.flatMap((isOpen, step) => (isOpen && step > 0 && step < steps ? [step] : []));
  if (all.length <= MOST_DATES) return all;
  return tabulate(MOST_DATES, (i) => all[Math.floor(((i + 0.5) * all.length) / MOST_DATES)]);
}

function record(
  { observer: { simulation }, decisions }: PolicyRule,
  quantities: readonly Quantity[],
  sample: Sample,
): void {
  const { block, contract } = simulation;
  const own = contract.choices.flatMap(({ side, amount }, i) => {
    const { takes } = decisions[i];
    return side === sample.side && takes instanceof Row
      ? [{ amounts: block.read(amount), takes: block.read(takes) }]
      : [];
  });
  const alive = contract.alive && block.read(contract.alive);
  const values = quantities.map(({ row }) => block.read(row));
  for (let path = 0; path < block.count; path++) {
    if (alive?.[path] === 0 || !own.some(({ amounts }) => Number.isFinite(amounts[path]))) continue;
    if (!values.every((row) => Number.isFinite(row[path]))) continue;
    values.forEach((row, axis) => sample.places[axis].push(row[path]));
    sample.takes.push(Number(own.some(({ takes }) => takes[path] !== 0)));
  }
}

function axisOf(name: string, samples: readonly Sample[], axis: number): ExerciseRegion['axes'][number] {
  const sorted = Float32Array.from(samples.flatMap(({ places }) => places[axis])).sort();
  const cut = Math.floor(OFF_THE_MAP * sorted.length);
  return { name, low: sorted[cut] ?? 0, high: sorted[sorted.length - 1 - cut] ?? 0 };
}

function rowsOf({ places, takes }: Sample, axes: ExerciseRegion['axes']): string[] {
  const [across, up] = axes.length === 1 ? [CELLS.alone, 1] : [CELLS.paired, CELLS.paired];
  const [seen, taken] = tabulate(2, () => new Int32Array(across * up));
  takes.forEach((take, path) => {
    const [x, y = 0] = axes.map(({ low, high }, axis) =>
      Math.floor((across * (places[axis][path] - low)) / (high - low)),
    );
    if (!(x >= 0 && x < across && y >= 0 && y < up)) return;
    seen[y * across + x]++;
    taken[y * across + x] += take;
  });
  const cell = (at: number): string => (seen[at] === 0 ? '.' : String(Math.round((9 * taken[at]) / seen[at])));
  return tabulate(up, (y) => tabulate(across, (x) => cell(y * across + x)).join(''));
}

export const regionShard = defineShard('risk', 'region', {
  run(paths, context) {
    const rule = policyRuleOf(context);
    const { simulation } = rule.observer;
    const { timeline } = context.problem;
    const program = new Program(simulation.block);
    const quantities = quantitiesOf(simulation, program);
    const sides = [...new Set(simulation.contract.choices.map(({ side }) => side))];
    const steps = stepsToMap(timeline);
    const samples = steps.flatMap((step) =>
      sides.map((side): Sample => ({ step, side, places: quantities.map(() => []), takes: [] })),
    );
    for (const batch of simulation.batches(paths)) {
      simulation.start(batch);
      for (let step = 0; step <= steps[steps.length - 1]; step++) {
        if (step > 0) simulation.advance(step - 1);
        if (!steps.includes(step)) {
          rule.observer.look(step);
          continue;
        }
        rule.decide(step);
        program.run(step);
        for (const sample of samples) if (sample.step === step) record(rule, quantities, sample);
      }
    }
    const axes = quantities.map(({ name }, axis) => axisOf(name, samples, axis));
    const open = axes.every(({ low, high }) => high > low) ? samples.filter(({ takes }) => takes.length > 0) : [];
    return {
      axes,
      maps: open.map((own) => ({ time: timeline.times[own.step], side: own.side, rows: rowsOf(own, axes) })),
    };
  },
});

/** Nothing where the method has no rule to ask, or the contract no choice after today. */
export async function findRegion(
  context: PricingContext,
  { exerciseRule: rule }: Pricing,
): Promise<ExerciseRegion | undefined> {
  if (!rule || stepsToMap(rule.problem.timeline).length === 0) return undefined;
  const paths = { seed: context.seed, stage: 'region', first: 0, count: PATHS };
  const [{ axes, maps }] = await context
    .with({ problem: rule.problem })
    .run(regionShard, [paths], { policy: rule.trial.policy });
  if (maps.length === 0) return undefined;
  return {
    axes: axes.map(({ name, low, high }) => ({ name, low, high })),
    maps: maps.map(({ time, side, rows }) => ({ time, side, rows })),
  };
}
