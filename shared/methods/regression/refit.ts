// A better policy from a policy: regress the cash flows that it earns on fresh paths (policy iteration; Kolodko and
// Schoenmakers, 2006). No path needs another, so the work shards freely and its memory does not grow with the paths.
import { fromBytes, toBytes } from '../../numerics/bytes.js';
import { tabulate } from '../../numerics/elementary.js';
import { proto } from '../../shards/messages.js';
import { defineShard, inputOf, type Input } from '../../shards/shard.js';
import { SECOND, splitPaths } from '../../shards/split.js';
import type { Timeline } from '../../simulation/timeline.js';
import type { PricingContext } from '../method.js';
import { CashFlows } from './cash-flows.js';
import { NormalEquations } from './normal-equations.js';
import { partitionShard, SAMPLE_SIZE } from './partition.js';
import { PolicyRule, policyRuleOf, type Partition, type Policy } from './policy.js';
import { sumsPerCell } from './shape.js';
import { CellSolver } from './solve.js';
import { Trace, traceCapacity } from './trace.js';

const decodePartition = (bytes: Uint8Array): Partition => proto.Partition.decode(bytes) as Partition;
const decodeSums = (bytes: Uint8Array): Uint8Array => proto.NormalEquations.decode(bytes).sums;
const cellsIn = ({ centres, shape }: Partition): number => centres.length / 4 / shape.features;

export const trainShard = defineShard('regression', 'train', {
  run(paths, context) {
    const rule = policyRuleOf(context);
    const { observer } = rule;
    const partition = context.input('partition', decodePartition);
    const cells = cellsIn(partition);
    const next = new PolicyRule(observer, partition.shape).adopt(partition);
    const flows = new CashFlows(rule);
    const equations = [
      NormalEquations.ofValue(next, cells, flows.value),
      NormalEquations.ofHedges(next, cells, flows.surprise),
    ];
    const trace = new Trace(observer, Math.min(traceCapacity(observer), observer.simulation.block.capacity));
    for (const batch of observer.simulation.batches(paths, trace.batchSize)) {
      trace.record(0, batch);
      flows.start();
      for (let step = context.problem.timeline.steps - 1; step >= 0; step--) {
        trace.recall(0, step);
        flows.assess(step);
        next.locate(step);
        for (const own of equations) own.add();
        flows.stepBack(step);
      }
    }
    return { sums: Buffer.concat(tabulate(cells, (cell) => equations.map((own) => toBytes(own.take(cell)))).flat()) };
  },
});

export const solveShard = defineShard('regression', 'solve', {
  run: (shape, context) => ({
    coefficients: toBytes(
      new CellSolver(shape, context.problem).all(fromBytes(context.input('sums', decodeSums), Float64Array)),
    ),
  }),
});

export function policyInput(policy: Policy): Input {
  return inputOf(proto.Policy.encode(policy as proto.Policy).finish());
}

async function refitOnce(
  context: PricingContext,
  policy: Input,
  paths: number,
  pathCost: number,
  round: string,
): Promise<Input> {
  const { seed } = context;
  const sample = { seed, stage: `cells-${round}`, first: 0, count: Math.min(SAMPLE_SIZE, Math.ceil(paths / 8)) };
  const [partition] = await context.run(partitionShard, [{ paths: sample, trainingPaths: paths }]);

  const cells = cellsIn(partition);
  const perCell = sumsPerCell(partition.shape);
  const total = new Float64Array(cells * perCell);
  // Each shard returns all the sums, so it must be long enough to be worth their carriage.
  const shortest = Math.max(0.1 * SECOND, 150 * total.byteLength);
  const ranges = splitPaths({ seed, stage: `training-${round}` }, paths, pathCost, shortest);
  const inputs = { policy, partition: inputOf(proto.Partition.encode(partition as proto.Partition).finish()) };
  for await (const { sums } of context.stream(trainShard, ranges, inputs)) {
    const own = fromBytes(sums, Float64Array);
    for (let i = 0; i < own.length; i++) total[i] += own[i];
  }

  const pieces = Math.min(cells, 2 * Math.ceil(total.byteLength / (4 * 1024 * 1024)));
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

/**
 * The sizes of a refit's passes, as shares of its last. One pass moves an exercise boundary by only about one date's
 * spread, so close dates need several, and small ones do as well as large for all but the last.
 */
export function passShares({ canExercise }: Timeline): number[] {
  const dates = canExercise.filter(Boolean).length;
  const early = dates > 96 ? [1 / 4, 1 / 4, 1 / 4, 1 / 2] : dates > 56 ? [1 / 4, 1 / 2] : dates > 24 ? [1 / 4] : [];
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
