import type { Row } from '../../../formulas/block.js';
import type { Problem } from '../../../problem/problem.js';
import { Simulation, type Variation } from '../../../problem/simulation.js';
import type { Basis } from './basis.js';
import { basisOf } from './index.js';
import type { Shape } from './shape.js';

/** A simulation with its features and control variates: all that the regression knows of the contract or the model. */
export class Observer {
  readonly simulation: Simulation;
  /** The contract's features, then the model's, then time, which only a policy that pools steps uses. */
  readonly features: readonly Row[];
  readonly controlVariates: readonly Row[];
  /** The features that the three levels of a tree split on. */
  readonly splitFeatures: readonly number[];
  /** The roots of a tree split on whether this is positive; it is 0 throughout where nothing tells sides apart. */
  readonly side: Row;
  readonly sides: 'none' | 'alike' | 'in-the-money';
  /** 1 where exercise is proved to be no better than waiting; absent where the contract allows no such proof. */
  readonly mustWait?: Row;
  /** A state row: the discounted scale. Values and the control variates' gains are fitted as multiples of it. */
  readonly unit: Row;
  private readonly basis: Basis;

  constructor(problem: Problem, variation?: Variation) {
    this.simulation = new Simulation(problem, { ...variation, steers: true });
    const { block, model } = this.simulation;
    const basis = (this.basis = basisOf(this.simulation));
    const { before, after, features, scale, payoffPerPrice, timeLeft, unitShare, unitGrowth } = basis;
    if (model.commonState) {
      basis.addFeatures(before.with(model.commonState), 'value');
      basis.addControlVariates(after.with(model.commonState), 'shock');
    }
    this.features = [...features, before.with({ timeLeft }).keep('sqrt(timeLeft)')];
    this.side = basis.sides?.row ?? block.scratch();
    this.sides = !basis.sides ? 'none' : basis.sides.areAlike ? 'alike' : 'in-the-money';
    this.mustWait = basis.mustWait;
    this.controlVariates = basis.controlVariates;
    this.splitFeatures = basis.splitFeatures.map((feature) => (feature < features.length ? feature : 0));
    this.unit = before
      .with({ scale, discount: model.discount, payoffPerPrice, unitShare, unitGrowth })
      .set(block.state(), 'scale * (discount * payoffPerPrice) * unitShare * unitGrowth');
  }

  shape(withTime: boolean): Shape {
    const own = this.features.length - 1;
    return {
      features: own + Number(withTime),
      controlVariates: this.controlVariates.length,
      coefficientFeatures: Math.min(own, this.basis.coefficientFeatures),
    };
  }

  /** Fills `features` and `unit`, and steers the coming step. It must run once at every time but the last, in order. */
  look(step: number): void {
    this.basis.before.run(step);
  }

  /** Fills `controlVariates`, once the paths have taken the step. */
  lookBack(step: number): void {
    this.basis.after.run(step);
  }
}
