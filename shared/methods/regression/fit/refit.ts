// A better policy from a policy: regress the cash flows that it earns on fresh paths (policy iteration; Kolodko and
// Schoenmakers, 2006). No path needs another, so the work shards freely and its memory does not grow with the paths.
import { fromBytes, toBytes } from '../../../numerics/bytes.js';
import { tabulate } from '../../../numerics/elementary.js';
import type { Timeline } from '../../../paths/timeline.js';
import { proto } from '../../../shards/messages.js';
import { defineShard, inputOf, type Input } from '../../../shards/shard.js';
import { SECOND, splitPaths } from '../../../shards/split.js';
import type { PricingContext } from '../../method.js';
import { sumsPerCell } from '../basis/shape.js';
import { cellsIn, decodePartition, partitionInput, policyInput, shapeOf } from '../policy/format.js';
import { PolicyRule, policyRuleOf } from '../policy/rule.js';
import { CashFlows } from './cash-flows.js';
import { NormalEquations } from './normal-equations.js';
import { partitionShard, SAMPLE_SHARE, SAMPLE_SIZE } from './partition.js';
import { CellSolver } from './solve.js';
import { Trace, traceCapacity } from './trace.js';

/** Each shard returns all the sums, so it must be long enough to be worth their carriage: nanoseconds for each byte. */
const TRAINING_SHARD = { leastWork: 0.1 * SECOND, workPerByte: 150 };

/** The sums that a pair of solving shards takes. */
const SOLVING_BYTES = 4 * 1024 * 1024;

/**
 * The sizes of a refit's early passes, as shares of its last, by the dates of exercise. One pass moves an exercise
 * boundary by only about one date's standard deviation, so close dates need several, and small ones do as well as large.
 */
const EARLY_PASSES = [
  { overDates: 96, shares: [1 / 4, 1 / 4, 1 / 4, 1 / 2] },
  { overDates: 56, shares: [1 / 4, 1 / 2] },
  { overDates: 24, shares: [1 / 4] },
];

const decodeSums = (bytes: Uint8Array): Uint8Array => proto.NormalEquations.decode(bytes).sums;

export const trainShard = defineShard('regression', 'train', {
  run(paths, context) {
    const rule = policyRuleOf(context);
    const { observer } = rule;
    const partition = context.input('partition', decodePartition);
    const cells = context.problem.contract.rights * cellsIn(partition);
    const next = new PolicyRule(observer, shapeOf(partition.shape)).adopt(partition);
    const flows = new CashFlows(rule);
    const equations = [
      NormalEquations.ofValue(next, cells, flows.value),
      NormalEquations.ofControls(next, cells, flows.residual),
    ];
    function addPaths(): void {
      next.selectRights();
      for (const own of equations) own.add();
    }
    const trace = new Trace(observer, Math.min(traceCapacity(observer), observer.simulation.block.capacity));
    for (const batch of observer.simulation.batches(paths, trace.batchSize)) {
      trace.record(0, batch);
      flows.start();
      for (let step = context.problem.timeline.steps - 1; step >= 0; step--) {
        trace.recall(0, step);
        next.locate(step);
        flows.assess(step, addPaths, true);
      }
    }
    return { sums: Buffer.concat(tabulate(cells, (cell) => equations.map((own) => toBytes(own.take(cell)))).flat()) };
  },
});

export const solveShard = defineShard('regression', 'solve', {
  run: (shape, context) => ({
    coefficients: toBytes(
      new CellSolver(shapeOf(shape), context.problem).all(fromBytes(context.input('sums', decodeSums), Float64Array)),
    ),
  }),
});

function addTo(total: Float64Array, sums: Float64Array): void {
  for (let i = 0; i < sums.length; i++) total[i] += sums[i];
}

async function refitOnce(
  context: PricingContext,
  policy: Input,
  paths: number,
  pathCost: number,
  round: string,
): Promise<Input> {
  const { seed } = context;
  const sample = {
    seed,
    stage: `cells-${round}`,
    first: 0,
    count: Math.min(SAMPLE_SIZE, Math.ceil(SAMPLE_SHARE * paths)),
  };
  const [partition] = await context.run(partitionShard, [{ paths: sample, trainingPaths: paths }]);

  const cells = context.problem.contract.rights * cellsIn(partition);
  const perCell = sumsPerCell(shapeOf(partition.shape));
  const total = new Float64Array(cells * perCell);
  const shortest = Math.max(TRAINING_SHARD.leastWork, TRAINING_SHARD.workPerByte * total.byteLength);
  const ranges = splitPaths({ seed, stage: `training-${round}` }, paths, pathCost, shortest);
  const inputs = { policy, partition: partitionInput(partition) };
  for await (const { sums } of context.stream(trainShard, ranges, inputs)) {
    addTo(total, fromBytes(sums, Float64Array));
  }

  const pieces = Math.min(cells, 2 * Math.ceil(total.byteLength / SOLVING_BYTES));
  const edge = (piece: number): number => Math.floor((cells * piece) / pieces) * perCell;
  const solved = await Promise.all(
    tabulate(pieces, (piece) => {
      const sums = proto.NormalEquations.encode({
        sums: toBytes(total.subarray(edge(piece), edge(piece + 1))),
      }).finish();
      return context.run(solveShard, [partition.shape], { sums: inputOf(sums) });
    }),
  );
  return policyInput({ partition, fits: { coefficients: Buffer.concat(solved.map(([fits]) => fits.coefficients)) } });
}

/** The sizes of a refit's passes, as shares of its last. */
export function passShares({ canExercise }: Timeline): number[] {
  const dates = canExercise.filter(Boolean).length;
  const early = EARLY_PASSES.find(({ overDates }) => dates > overDates)?.shares ?? [];
  return [...early, 1];
}

/** Fits a new policy on `paths` paths, starting from `policy`. `pathCost` is the nanoseconds that each takes. */
export async function refit(
  context: PricingContext,
  policy: Input,
  paths: number,
  pathCost: number,
  round: number,
): Promise<Input> {
  for (const [pass, share] of passShares(context.problem.timeline).entries()) {
    policy = await refitOnce(context, policy, Math.ceil(share * paths), pathCost, `${round}.${pass}`);
  }
  return policy;
}
