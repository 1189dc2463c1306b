import { Program, type Formula, type Names } from '../formulas/program.js';
import { perCurve } from '../models/market.js';
import type { Block, Operand, Row } from '../simulation/block.js';
import type { SteppedPaths } from '../simulation/substeps.js';
import { payoffScaleOf } from '../study/payoff-scale.js';
import type { Problem } from '../study/problem.js';

export const MAX_FEATURES = 10;
export const MAX_HEDGES = 12;

/**
 * The few numbers that a contract's value depends on, and the hedges that remove most of its noise.
 * Neither can bias a bound: poor choices only widen the interval.
 *
 * Formulas may use `S`, `vol`, `dividend`, `level`, `dt` and `life` (years to maturity), and hedges also `moves`,
 * `shocks` and `sideShocks`; see `ModelPaths`. `inverse` is 1 / `scale`.
 */
export class Signals {
  /** Functions of the state before a step, most telling first. Paths are split into cells by the first few. */
  readonly features: Row[] = [];
  /** Functions of a step, free of units, with mean zero given all that came before it. The first is the main move. */
  readonly hedges: Row[] = [];
  /** A positive price that the contract's value is roughly proportional to. */
  scale: Operand;
  /** The features that paths are split into cells by, in turn. */
  splits: readonly [number, number, number] = [0, 1, 2];
  /** How many of the first features the hedge ratios depend on. */
  steering = 3;
  /** How the payoff grows as lognormal prices run high. A bounded one is worth little beyond the price `farOut`. */
  readonly growth: 'linear' | 'bounded' | 'unknown';
  /** Payoff units for one price unit: 1, unless the payoff has units of its own. */
  readonly payoffPerPrice: number;
  readonly dividends: readonly Operand[];
  readonly before: Program;
  readonly after: Program;
  private room = { features: MAX_FEATURES, hedges: MAX_HEDGES };

  constructor(
    readonly problem: Problem,
    readonly paths: SteppedPaths,
    readonly block: Block,
  ) {
    const { timeline, level, model } = problem;
    const { prices: S, volatilities: vol, moves, shocks, sideShocks = [] } = paths;
    const dividend = (this.dividends = perCurve(model.market.dividends, (curve) => timeline.during(curve)));
    const life = (step: number): number => timeline.maturity - timeline.times[step];
    const { type, strike } = problem.spec.contract;
    const bounded = type === 'put' && !problem.contract.weights?.some((weight) => weight < 0);
    this.growth = !model.proportional ? 'unknown' : bounded ? 'bounded' : 'linear';
    const farOut = 3 * Math.max(level, typeof strike === 'number' ? strike : 0);
    const names = { level, farOut, dt: timeline.dt, life, inverse: 1 / level };
    this.scale = level;
    this.payoffPerPrice = problem.contract.hasOwnUnits ? payoffScaleOf(problem).level / level : 1;
    this.before = new Program(block, { ...names, S, vol, dividend });
    this.after = new Program(block, { ...names, moves, shocks, sideShocks });
  }

  /** Adds names for both features and hedges. Rows that hedges read must be state rows. */
  bind(names: Names): this {
    this.before.bind(names);
    this.after.bind(names);
    return this;
  }

  /** Works out values before the step, and names them for both features and hedges. */
  carry(formulas: Readonly<Record<string, Formula>>): this {
    for (const [name, formula] of Object.entries(formulas)) this.bind({ [name]: this.before.hold(formula) });
    return this;
  }

  /** Measures the contract's value against a positive price from here on. */
  scaleBy(formula: Formula): this {
    this.scale = this.before.keep(formula);
    this.before.bind({ scale: this.scale });
    return this.carry({ inverse: '1 / scale' });
  }

  /** Adds features, as far as there is room. */
  addFeatures(...formulas: Formula[]): this {
    for (const formula of formulas.slice(0, this.room.features - this.features.length)) {
      const row = this.before.keep(formula);
      if (!this.features.includes(row)) this.features.push(row);
    }
    return this;
  }

  /** Adds hedges, as far as there is room. */
  addHedges(...formulas: Formula[]): this {
    for (const formula of formulas.slice(0, this.room.hedges - this.hedges.length))
      this.hedges.push(this.after.keep(formula));
    return this;
  }

  /** Runs several descriptions, sharing the room that is left evenly among them. */
  inTurns(descriptions: readonly (() => void)[]): void {
    descriptions.forEach((describe, turn) => {
      const share = (taken: number, most: number): number =>
        taken + Math.floor((most - taken) / (descriptions.length - turn));
      this.room = {
        features: share(this.features.length, MAX_FEATURES),
        hedges: share(this.hedges.length, MAX_HEDGES),
      };
      describe();
    });
  }

  /** Whether the given assets differ in volatility now or may later. */
  volatilitiesDiffer(assets: readonly number[]): boolean {
    const { volatilities } = this.paths;
    return assets.some((i) => typeof volatilities[i] === 'object' || volatilities[i] !== volatilities[assets[0]]);
  }

  dividendsDiffer(assets: readonly number[]): boolean {
    const { dividends } = this.problem.model.market;
    return assets.some((i) => !dividends[i].equals(dividends[assets[0]]));
  }
}
