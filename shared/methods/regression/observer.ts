import { Signals } from '../../signals/signals.js';
import type { Row } from '../../simulation/block.js';
import { Simulation, type Variation } from '../../simulation/simulation.js';
import type { Problem } from '../../study/problem.js';
import type { Shape } from './shape.js';

/** A simulation with the signals that its contract and model name: all that the regression knows of either. */
export class Observer {
  readonly simulation: Simulation;
  /** The contract's features, then the model's, then time, which only a policy that pools steps uses. */
  readonly features: readonly Row[];
  readonly hedges: readonly Row[];
  /** The features that the three levels of a tree split on. */
  readonly axes: readonly number[];
  /** A state row: the discounted scale. Values and hedge gains are fitted as multiples of it. */
  readonly unit: Row;
  private readonly signals: Signals;

  constructor(problem: Problem, variation?: Variation) {
    this.simulation = new Simulation(problem, variation);
    const { block, model, contract } = this.simulation;
    const signals = (this.signals = new Signals(problem, model, block));
    contract.describe(signals);
    if (model.commonState) signals.bind(model.commonState).addFeatures('value').addHedges('shock');
    this.features = [...signals.features, signals.before.keep('sqrt(life)')];
    this.hedges = signals.hedges;
    this.axes = signals.splits.map((feature) => (feature < signals.features.length ? feature : 0));
    this.unit = signals.before
      .bind({ scale: signals.scale, discount: model.discount, payoffPerPrice: signals.payoffPerPrice })
      .set(block.state(), 'scale * (discount * payoffPerPrice)');
  }

  shape(withTime: boolean): Shape {
    const own = this.features.length - 1;
    return {
      features: own + Number(withTime),
      hedges: this.hedges.length,
      steering: Math.min(own, this.signals.steering),
    };
  }

  /** Fills `features` and `unit`. It must run once at every time but the last, in order. */
  look(step: number): void {
    this.signals.before.run(step);
  }

  /** Fills `hedges`, once the paths have taken the step. */
  lookBack(step: number): void {
    this.signals.after.run(step);
  }
}
