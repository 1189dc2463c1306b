// Follows the policies of nested grids along the finest grid's paths. All are charged the finest policy's control
// variates, up to when each stops, so a path on which they stop together adds no noise to their differences.
import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { arena, kernels } from '../../../kernels/paths.js';
import { policyRuleOf } from '../../../methods/regression/policy/rule.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../../numerics/moments.js';
import type { PathRange } from '../../../paths/random.js';
import type { Simulation } from '../../../problem/simulation.js';
import { defineShard, type ShardContext } from '../../../shards/shard.js';
import { decodeProblem } from '../../../shards/wire.js';
import { criticalTimes } from '../critical-times.js';
import { Rung } from './rung.js';

interface Lateness {
  /** To run on each of the finest grid's dates. */
  readonly program: Program;
  /** State rows: what acting two dates late would cost, and those that are 1 while that is yet to be seen. */
  readonly lost: Row;
  readonly waiting: readonly Row[];
}

function latenessOf({ block, option, problem }: Simulation, finest: Rung, cash: Row): Lateness {
  const { timeline } = problem;
  const critical = new Set(criticalTimes(problem).map((time) => timeline.nearest(time)));
  const [stoppedLast, stoppedBefore, lost] = block.states(3, [0, 0, 0]);
  const program = new Program(block);
  const { earned, stops } = finest;
  const isOrdinary = (step: number): number => Number(!critical.has(step));
  const date = program.with({
    stoppedLast,
    stoppedBefore,
    lost,
    earned,
    stops,
    cash,
    isOrdinary,
    reward: option.reward,
  });
  date.set(lost, 'if(stoppedBefore, earned - (reward + cash), lost)');
  date.set(stoppedBefore, 'stoppedLast * isOrdinary');
  date.set(stoppedLast, 'stops * isOrdinary');
  return { program, lost, waiting: [stoppedLast, stoppedBefore] };
}

/**
 * Makes a function that drops the paths on which no `busy` row is 1 after a step, or all after the last, and appends
 * their `outcomes` to `kept`, row by row.
 */
function dropperOf(
  { block, problem }: Simulation,
  busy: readonly Row[],
  outcomes: readonly Row[],
): (step: number, kept: number[][]) => void {
  const program = new Program(block);
  const isLast = (step: number): number => Number(step === problem.timeline.steps);
  const isDone = program.with({ busy, isLast }).keep('if(isLast, 1, sum(busy) == 0)');
  const list = block.scratch().address;
  return (step, kept) => {
    program.run(step);
    const done = arena.int32(list, kernels.listFlagged(isDone.address, block.count, list));
    outcomes.forEach((row, i) => {
      const values = block.read(row);
      for (const path of done) kept[i].push(values[path]);
    });
    block.drop(list, done.length);
  };
}

/** The inputs of the nested grid with that number, from 1, under their usual names. */
function nestedContext(context: ShardContext, rung: number): ShardContext {
  return {
    has: (name) => context.has(`${name}-${rung}`),
    input: (name, decode) => context.input(`${name}-${rung}`, decode),
    problem: context.input(`problem-${rung}`, decodeProblem),
  };
}

export const ladderShard = defineShard('continuous', 'ladder', {
  run({ paths, weights }, context) {
    const finest = policyRuleOf(context);
    const { simulation } = finest.observer;
    const { block, problem } = simulation;
    const cash = block.state(0);
    const rules = [finest, ...weights.map((_, i) => policyRuleOf(nestedContext(context, i + 1)))];
    const rungs = rules.map((rule) => new Rung(rule, simulation, cash));
    const late = latenessOf(simulation, rungs[0], cash);
    const outcomes = [late.lost, ...rungs.map(({ earned }) => earned)];
    const dropDone = dropperOf(simulation, [...rungs.map(({ going }) => going), ...late.waiting], outcomes);

    function follow(batch: PathRange): number[][] {
      const kept = outcomes.map((): number[] => []);
      simulation.start(batch);
      finest.decide(0);
      for (let step = 1; block.count > 0; step++) {
        simulation.advance(step - 1);
        finest.control(step - 1, cash);
        if (step < problem.timeline.steps) finest.decide(step);
        for (const rung of rungs) rung.visit(step);
        if (problem.timeline.canExercise[step]) late.program.run(step);
        dropDone(step, kept);
      }
      return kept;
    }

    simulation.start({ ...paths, count: 1 });
    const rewardToday = block.read(simulation.option.reward)[0];
    let [value, shortfall, lateness] = [NO_MOMENTS, NO_MOMENTS, NO_MOMENTS];
    let differences = weights.map(() => NO_MOMENTS);
    for (const batch of simulation.batches(paths)) {
      const [lostIfLate, best, ...nested] = follow(batch);
      const lost = nested.map((earned) => best.map((own, path) => own - earned[path]));
      const weighted = best.map((_, path) => weights.reduce((total, weight, i) => total + weight * lost[i][path], 0));
      value = mergeMoments(value, momentsOf(best));
      shortfall = mergeMoments(shortfall, momentsOf(weighted));
      lateness = mergeMoments(lateness, momentsOf(lostIfLate));
      differences = differences.map((known, i) => mergeMoments(known, momentsOf(lost[i])));
    }
    return { value, differences, shortfall, rewardToday, lateness };
  },
});
