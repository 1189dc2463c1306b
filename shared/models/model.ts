import type { z } from 'zod';
import type { Json } from '../fields/json.js';
import type { Block, Operand, Row, Schedule } from '../formulas/block.js';
import type { Program } from '../formulas/program.js';
import type { Market } from '../market/market.js';
import type { Surface } from '../market/surface/surface.js';
import type { RandomSource } from '../paths/random.js';
import type { Timeline } from '../paths/timeline.js';

/** What a model builds its paths on. */
export interface PathSetup {
  readonly block: Block;
  readonly random: RandomSource;
  readonly timeline: Timeline;
  readonly market: Market;
  /** A model with a `varianceLaw` lets this change its variances' own independent normals, before it uses them. */
  readonly shiftVariances?: (program: Program, normals: readonly Row[]) => void;
  /** A model with jumps does the same for its `JumpDraws`. */
  readonly shiftJumps?: (program: Program, draws: JumpDraws) => void;
}

/** What decides each asset's jumps in a step: it has some where its uniform is at most its chance. */
export interface JumpDraws {
  readonly uniforms: readonly Row[];
  readonly chances: readonly Schedule[];
  /** The standard normals behind their sizes. */
  readonly sizes: readonly Row[];
}

/** What was random in the last step. Lists have one entry for each asset, in adjacent rows. */
export interface Innovations {
  /** The price changes less their conditional means. */
  readonly moves: readonly Row[];
  /** The standard normals behind `moves`, with the market's correlation. */
  readonly shocks: readonly Row[];
  /** Any other random source of each asset, with conditional mean zero and a size of about 1. */
  readonly sideShocks?: readonly Row[];
}

/** What each variance drew apart from its price, in the last step. Both have mean zero given all the prices' shocks. */
export interface VarianceNoise {
  /** Standard normals. */
  readonly shocks: readonly Row[];
  /** Twice the integral of that motion against the price's, over the step's length: how it changed the price's move. */
  readonly areas: readonly Row[];
}

/** Each asset's lognormal jumps. Its side shock is then its count less the mean of that, over all of a step. */
export interface JumpPaths {
  /** In the last step: how many there were, and their logarithms' total distance from the mean, which is normal. */
  readonly counts: readonly Row[];
  readonly sizeShocks: readonly Row[];
  /** The standard normals behind those, which are drawn whether or not there is a jump. */
  readonly sizeNormals: readonly Row[];
  /** Jumps a year, one jump's mean relative change, and the mean, variance and mean square of its logarithm. */
  readonly intensities: readonly number[];
  readonly meanJumps: readonly number[];
  readonly means: readonly number[];
  readonly variances: readonly number[];
  readonly meanSquares: readonly number[];
  /** Annual volatilities without the jumps. */
  readonly diffusive: readonly Operand[];
}

/** A model's rows in one block, listed as its innovations are. */
export interface ModelPaths extends Innovations {
  readonly prices: readonly Row[];
  /** The value today of 1 paid at the current time. */
  readonly discount: Operand;
  /** Annual volatilities for the coming step, in the units of `Market.volatilities`. */
  readonly volatilities: readonly Operand[];
  readonly jumps?: JumpPaths;
  /** Under a `varianceLaw`. */
  readonly varianceNoise?: VarianceNoise;
  /** Where constant drifts shift the normals: the innovations that have mean zero without it. */
  readonly unshifted?: Innovations;
  /** Random state that all assets share, such as the rate. */
  readonly commonState?: { readonly value: Row; readonly shock: Row };
  /** Takes the live paths over the step that it is run at. */
  readonly step: Program;
  /** Ends that step, once any dividends are paid: readies what the next one needs of the new prices. */
  readonly lookAhead?: (step: number) => void;
}

/** Where variances revert to a mean: each asset's mean, and their average parameters. */
export type VarianceLaw = Readonly<Record<'meanReversion' | 'volOfVariance' | 'correlation', number>> & {
  readonly longVariances: readonly number[];
};

/** An asset's jumps: how many come a year, and the mean and standard deviation of each in the price's logarithm. */
export type JumpLaw = Readonly<Record<'intensity' | 'mean' | 'deviation', number>>;

/** A validated model, ready to simulate. */
export interface Model {
  readonly assets: number;
  readonly market: Market;
  /** Each asset's implied surface, where the model is fitted to them before it is simulated. */
  readonly surfaces?: readonly Surface[];
  /** Whether prices stay positive and move in proportion to their level. */
  readonly proportional: boolean;
  /** Set where the prices, or their logarithms, are jointly normal with `market` as their only parameters. */
  readonly law?: 'lognormal' | 'normal';
  /** Set where `ModelPaths.volatilities` differ by path, so that the market's are only what is expected of them. */
  readonly hasRandomVolatility?: boolean;
  readonly varianceLaw?: VarianceLaw;
  /** Each asset's, where prices jump. */
  readonly jumpLaws?: readonly JumpLaw[];
  /** Steps that simulate well or cheaply, in years. A study's `maxStep` takes their place. */
  advisedStep?(maturity: number): number;
  /** A shorter one, where the model is harder to step from that time to its next knot. */
  advisedStepFrom?(time: number): number;
  /** The longest step, in years, that the scheme can take at all, and the field that makes it so short. */
  readonly stepLimit?: { readonly years: number; readonly field: string };
  /** Absent where steps are exact. Otherwise a price's error falls at least as fast as this power of the step. */
  readonly weakOrder?: number;
  /** Where prices have no `law`: for each asset, a volatility at which a normal law reaches as far as its own tails. */
  tailVolatilities?(maturity: number): readonly number[];
  /** Where it is known beside those: ln E[(price ÷ forward)^power] at the maturity, which may be infinite. */
  logMoment?(asset: number, power: number, maturity: number): number;
  /** Sentences on how its fields were read, such as that dates in the past were dropped. */
  readonly notices?: readonly string[];
  /** Sentences on any reason to doubt its prices. */
  readonly warnings?: readonly string[];
  /** What it adds to a result's diagnostics. */
  readonly diagnostics?: Readonly<Record<string, Json>>;
  /** Times that the timeline must hold, where something happens that no step may pass over. */
  readonly breaks?: readonly number[];
  /** Times at which its steps must end to be accurate, though prices do not jump there. */
  readonly knots?: readonly number[];
  readonly hasRandomRate?: boolean;
  /** The work of an asset-step, in units of a Black-Scholes one. */
  readonly cost: number;
  simulate(setup: PathSetup): ModelPaths;
}

/** A line of the table of models. */
export interface ModelDefinition<Schema extends z.ZodObject = z.ZodObject> {
  readonly schema: Schema;
  /** Throws a `StudyError` for what the schema cannot see. */
  resolve(spec: z.output<Schema>): Model;
}
