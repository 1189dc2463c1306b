import { isOneExactDriver } from '../../../contracts/drivers.js';
import type { Block, Operand, Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { Program } from '../../../formulas/program.js';
import type { Formula, Scope } from '../../../formulas/scope.js';
import type { SteppedPaths } from '../../../models/substeps.js';
import { payoffScaleOf } from '../../../problem/payoff-scale.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { jumpMoveOf } from '../../../problem/rare-jumps.js';
import type { Simulation } from '../../../problem/simulation.js';
import { yieldsOf } from './yields.js';

/** The work of a fit grows with the fourth power of the features, and with the square of the control variates. */
export const MOST_FEATURES = 10;
export const MOST_CONTROL_VARIATES = 12;

/** A put is worth next to nothing at this many times its strike, so features need tell nothing apart beyond. */
const FAR_OUT = 3;

/** Keeps a scale positive where prices reach 0, as a share of the problem's level. */
export const LEAST_SCALE = 1e-9;

interface Room {
  readonly features: number;
  readonly controlVariates: number;
}

/**
 * The few features that a contract's value depends on, whose products are the basis functions, and the control
 * variates that remove most of its noise. Neither can bias a bound: poor choices only widen the interval.
 */
export class Basis {
  readonly problem: Problem;
  readonly paths: SteppedPaths;
  readonly block: Block;
  /** Functions of the state before a step, most telling first. */
  readonly features: Row[] = [];
  /** Functions of a step, free of units, with mean zero given all that came before it. The first is the proxy's gain, or else the main move. */
  readonly controlVariates: Row[] = [];
  /** A positive price that the contract's value is roughly proportional to, and 1 over it in a state row. */
  scale: Operand;
  perScale: Term;
  /** Paths are split first by whether this row is positive. Unless the sides are alike, only that one has a choice to make. */
  sides?: { readonly row: Row; readonly areAlike: boolean };
  /** 1 where exercise is proved to be no better than waiting, and 0 elsewhere; see carry.ts. */
  mustWait?: Row;
  /** The features that paths are split into cells by, in turn. */
  splitFeatures: readonly [number, number, number] = [0, 1, 2];
  /** How many of the first features the control variates' coefficients depend on. */
  coefficientFeatures = 3;
  /** How the payoff grows as lognormal prices run high. A bounded one is worth little beyond the price `farOut`. */
  readonly growth: 'linear' | 'bounded' | 'unknown';
  readonly farOut: number;
  /** Payoff units for one price unit: 1, unless the payoff has units of its own. */
  readonly payoffPerPrice: number;
  /** Annual yields, with discrete dividends spread over the time to come. */
  readonly dividends: readonly Operand[];
  /** Years to maturity. */
  readonly timeLeft: (step: number) => number;
  /**
   * Far from the money a likelihood ratio is huge, and would magnify any error in a coefficient. So values are measured
   * in this share of the scale, a term of `before` that is small there.
   */
  unitShare: Term;
  /** A term of `before` that multiplies that unit, where the payoff outgrows the scale. */
  unitGrowth: Term = 1;
  /** Whether it does; see `powersOf`. */
  readonly outgrows: boolean;
  /** Undiscounted, as a share of the level, once a proxy is added. */
  proxyValue: Term = 0;
  /** The factor by which the last step changed the likelihood ratio, for formulas of `after`. */
  readonly likelihoodRatio: Term;
  /** Works out the features, before a step. What the control variates need of it must be held in state rows. */
  readonly before: Program;
  /** Works out the control variates, after the step. */
  readonly after: Program;
  private room: Room = { features: MOST_FEATURES, controlVariates: MOST_CONTROL_VARIATES };

  constructor(
    readonly simulation: Simulation,
    readonly hasProxy: boolean,
  ) {
    const { problem, model: paths, block, likelihood, drifts } = simulation;
    const { option, dependence } = simulation.contract;
    const { timeline, level, model, contract } = problem;
    [this.problem, this.paths, this.block] = [problem, paths, block];
    const { type, strike } = option ? optionOf(problem) : { type: undefined, strike: undefined };
    const isBounded = type === 'put' && !contract.weights?.some((weight) => weight < 0);
    // Several drivers cannot each set the scale.
    const hasOneDriver = !('drivers' in dependence) || isOneExactDriver(dependence.drivers);
    this.growth = !model.proportional || !hasOneDriver ? 'unknown' : isBounded ? 'bounded' : 'linear';
    this.farOut = FAR_OUT * Math.max(level, typeof strike === 'number' ? strike : 0);
    this.sides = option && { row: option.reward, areAlike: false };
    this.scale = level;
    this.perScale = 1 / level;
    this.payoffPerPrice = contract.hasOwnUnits ? payoffScaleOf(problem).level / level : 1;
    this.outgrows = contract.hasOwnUnits && payoffScaleOf(problem).powers !== undefined;
    this.dividends = yieldsOf(problem);
    this.timeLeft = (step) => timeline.maturity - timeline.times[step];
    this.before = new Program(block);
    this.after = new Program(block);
    const cap = problem.spec.sampling?.likelihoodCap;
    const isShifted = likelihood && (cap || drifts);
    this.unitShare = likelihood && cap ? this.before.with({ likelihood, cap }).value('min(cap / likelihood, 1)') : 1;
    const earlier = isShifted ? this.before.with({ likelihood }).hold('likelihood') : 1;
    this.likelihoodRatio = isShifted
      ? this.after.with({ likelihood, earlier }).value('if(earlier > 0, likelihood / earlier, 1)')
      : 1;
  }

  /** Measures the contract's value against a positive price from here on. `scope` is one of `before`. */
  scaleBy(scope: Scope, formula: Formula): void {
    this.scale = scope.keep(formula);
    this.perScale = this.before.with({ scale: this.scale }).hold('1 / scale');
  }

  /**
   * Where the payoff outgrows the scale, a few far paths would own every fit. So values are then measured against the
   * payoff instead, which is given as a multiple of its level. Returns 1 over `unitGrowth`.
   */
  followPayoff(payoff: Term): Term {
    if (!this.outgrows) return 1;
    const { before, perScale, problem } = this;
    const now = before.with({ payoff, perScale, level: problem.level });
    this.unitGrowth = now.value('(1 + abs(payoff)) * (level * perScale)');
    return before.with({ growth: this.unitGrowth }).value('1 / growth');
  }

  /** Adds features, as far as there is room. `scope` is one of `before`. */
  addFeatures(scope: Scope, ...formulas: Formula[]): void {
    for (const formula of formulas.slice(0, this.room.features - this.features.length)) {
      const row = scope.keep(formula);
      if (!this.features.includes(row)) this.features.push(row);
    }
  }

  /** Adds control variates, as far as there is room. `scope` is one of `after`. */
  addControlVariates(scope: Scope, ...formulas: Formula[]): void {
    for (const formula of formulas.slice(0, this.room.controlVariates - this.controlVariates.length)) {
      this.controlVariates.push(scope.keep(formula));
    }
  }

  /** Leaves no room for further control variates. */
  closeControlVariates(): void {
    this.room = { ...this.room, controlVariates: this.controlVariates.length };
  }

  /** Runs a step of building that may not use the last of the room. */
  keepingRoom(kept: Room, build: () => void): void {
    const { room } = this;
    this.room = {
      features: room.features - kept.features,
      controlVariates: room.controlVariates - kept.controlVariates,
    };
    build();
    this.room = room;
  }

  /** Runs several steps of building, sharing the room that is left evenly among them. */
  inTurns(builders: readonly (() => void)[]): void {
    builders.forEach((build, turn) => {
      const forOthers = (free: number): number => free - Math.floor(free / (builders.length - turn));
      const features = forOthers(this.room.features - this.features.length);
      const controlVariates = forOthers(this.room.controlVariates - this.controlVariates.length);
      this.keepingRoom({ features, controlVariates }, build);
    });
  }

  /**
   * The side shocks of some assets, for formulas of `after`. A count of jumps is scaled to the move that a jump makes,
   * which is the size that the fit's penalty expects of it.
   */
  sideShocksOf(assets: readonly number[]): Term[] {
    const { problem, paths } = this;
    const size = paths.jumps ? jumpMoveOf(problem) : 1;
    return this.after.with({ side: ofAssets(paths.sideShocks ?? [], assets), size }).list('side * size');
  }

  get hasRandomVolatility(): boolean {
    return typeof this.paths.volatilities[0] === 'object';
  }

  /** Whether the given assets differ in volatility now or may later. */
  volatilitiesDiffer(assets: readonly number[]): boolean {
    const { volatilities } = this.paths;
    return this.hasRandomVolatility || assets.some((i) => volatilities[i] !== volatilities[assets[0]]);
  }

  dividendsDiffer(assets: readonly number[]): boolean {
    const { dividends, discreteDividends } = this.problem.model.market;
    const [first] = assets;
    const paysAlike = (i: number): boolean =>
      JSON.stringify(discreteDividends[i]) === JSON.stringify(discreteDividends[first]);
    return assets.some((i) => !dividends[i].equals(dividends[first]) || !paysAlike(i));
  }
}

/** The entries of a per-asset list for some assets. */
export function ofAssets<T>(list: readonly T[], assets: readonly number[]): T[] {
  return assets.map((asset) => list[asset]);
}
