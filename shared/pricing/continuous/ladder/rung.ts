// One grid's policy, at work on the paths of a finer grid that it is nested in.
import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { kernels } from '../../../kernels/paths.js';
import type { PolicyRule } from '../../../methods/regression/policy/rule.js';
import type { Simulation } from '../../../problem/simulation.js';

/** The rows that a policy's features and choices are made from. Two simulations of one option list them alike. */
function observedRows({ model, contract, option, likelihood }: Simulation): Row[] {
  const { prices, volatilities, discount, commonState } = model;
  const ofModel = [...prices, ...volatilities, discount, commonState?.value, likelihood];
  const ofContract = [option.underlying, option.moneyness, option.reward, ...Object.values(contract.dependence)];
  return [...ofModel, ...ofContract].filter((value): value is Row => typeof value === 'object' && 'address' in value);
}

/** A policy, and what it has earned on the leading simulation's paths. */
export class Rung {
  /** A state row: the reward less the control variates' gains, as they stood when the policy stopped. */
  readonly earned: Row;
  /** A state row: 1 until it has stopped. */
  readonly going: Row;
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
    this.going = date.set(going, 'going - stops');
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
