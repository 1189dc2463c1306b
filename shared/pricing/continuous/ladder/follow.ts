// Follows the policies of nested grids along the finest grid's paths. All are charged the finest policy's control
// variates, up to when each stops, so a path on which they stop together adds no noise to their differences.
import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { kernels } from '../../../kernels/paths.js';
import { policyRuleOf, type PolicyRule } from '../../../methods/regression/policy/rule.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../../numerics/moments.js';
import type { PathRange } from '../../../paths/random.js';
import type { Simulation } from '../../../problem/simulation.js';
import { defineShard, type ShardContext } from '../../../shards/shard.js';
import { decodeProblem } from '../../../shards/wire.js';
import { criticalTimes } from '../critical-times.js';

/** The rows that a policy's features and choices are made from. Two simulations of one option list them alike. */
function observedRows({ model, contract, option, likelihood }: Simulation): Row[] {
  const { prices, volatilities, discount, commonState } = model;
  const ofModel = [...prices, ...volatilities, discount, commonState?.value, likelihood];
  const ofContract = [option.underlying, option.moneyness, option.reward, ...Object.values(contract.dependence)];
  return [...ofModel, ...ofContract].filter((value): value is Row => typeof value === 'object' && 'address' in value);
}

/** One grid's policy, and what it has earned on the leading simulation's paths. */
class Rung {
  /** A state row: the reward less the control variates' gains, as they stood when the policy stopped. */
  readonly earned: Row;
  /** 1 where it stopped at the step last visited. */
  readonly stops: Row;
  /** The rung's own step at each of the leader's on which it has a choice. */
  private readonly choices = new Map<number, number>();
  private readonly mirrors: readonly (readonly [Row, Row])[];
  private readonly stopping: Program;

  constructor(
    private readonly rule: PolicyRule,
    private readonly leader: Simulation,
    cash: Row,
  ) {
    const own = rule.observer.simulation;
    const { timeline } = leader.problem;
    own.problem.timeline.times.slice(0, -1).forEach((time, step) => {
      if (own.contract.chooses[step]) this.choices.set(timeline.nearest(time), step);
    });
    const sources = observedRows(leader);
    this.mirrors = own === leader ? [] : observedRows(own).map((row, i) => [sources[i], row]);

    const [going, earned] = leader.block.states(2, [1, 0]);
    this.stopping = new Program(leader.block);
    const isLast = (step: number): number => Number(step === timeline.steps);
    const date = this.stopping
      .with({ going, earned, cash, isLast, reward: leader.option.reward, takes: rule.decisions[0].takes })
      .define({ stops: 'going * if(isLast, 1, takes)' });
    this.earned = date.set(earned, 'if(stops, reward + cash, earned)');
    this.stops = date.keep('stops');
    date.set(going, 'going - stops');
  }

  /** Lets the policy choose, once the leading paths have reached a step and the leader's own rule has looked at them. */
  visit(step: number): void {
    const { rule, leader } = this;
    const ownStep = this.choices.get(step);
    if (ownStep !== undefined && this.mirrors.length > 0) {
      const { count } = leader.block;
      rule.observer.simulation.block.count = count;
      for (const [source, row] of this.mirrors) kernels.copyRow(source.address, row.address, count);
      rule.decide(ownStep);
    }
    if (ownStep !== undefined || step === leader.problem.timeline.steps) this.stopping.run(step);
  }
}

/** A program to run on each of the finest grid's dates, which leaves in `lost` what acting two dates late would cost. */
function latenessOf({ block, option, problem }: Simulation, finest: Rung, cash: Row): { program: Program; lost: Row } {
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
  return { program, lost };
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

    function follow(batch: PathRange): Float32Array[] {
      simulation.start(batch);
      finest.decide(0);
      for (let step = 1; step <= problem.timeline.steps; step++) {
        simulation.advance(step - 1);
        finest.control(step - 1, cash);
        if (step < problem.timeline.steps) finest.decide(step);
        for (const rung of rungs) rung.visit(step);
        if (problem.timeline.canExercise[step]) late.program.run(step);
      }
      return rungs.map(({ earned }) => block.read(earned));
    }

    simulation.start({ ...paths, count: 1 });
    const rewardToday = block.read(simulation.option.reward)[0];
    let [value, shortfall, lateness] = [NO_MOMENTS, NO_MOMENTS, NO_MOMENTS];
    let differences = weights.map(() => NO_MOMENTS);
    for (const batch of simulation.batches(paths)) {
      const [best, ...nested] = follow(batch);
      const lost = nested.map((earned) => best.map((own, path) => own - earned[path]));
      const weighted = best.map((_, path) => weights.reduce((total, weight, i) => total + weight * lost[i][path], 0));
      value = mergeMoments(value, momentsOf(best));
      shortfall = mergeMoments(shortfall, momentsOf(weighted));
      lateness = mergeMoments(lateness, momentsOf(block.read(late.lost)));
      differences = differences.map((known, i) => mergeMoments(known, momentsOf(lost[i])));
    }
    return { value, differences, shortfall, rewardToday, lateness };
  },
});
