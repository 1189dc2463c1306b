// The part of docs/study.md that the reference understands, under the same field names.
import type { Formula } from './formula.js';
import type { SheetTerms } from './sheet-terms.js';

export type Matrix = readonly (readonly number[])[];
export type StepCurve = number | { readonly times: readonly number[]; readonly values: readonly number[] };

type Quotes<Name extends string> = Readonly<Record<'times' | Name, readonly number[]>>;
export type RateTerms = StepCurve | Quotes<'zeroRates'> | Quotes<'discountFactors'>;
export type VolatilityTerms = StepCurve | Quotes<'implied'>;

/** It has an `amount` or a `share`. Without an `asset`, which is counted from 1, all assets pay it. */
export interface DiscreteDividend {
  readonly asset?: number;
  readonly time: number;
  readonly amount?: number;
  readonly share?: number;
}

interface CommonTerms {
  readonly spot: readonly number[];
  readonly dividend: readonly StepCurve[];
}

interface DiffusionTerms extends CommonTerms {
  readonly rate: RateTerms;
  readonly volatility: readonly VolatilityTerms[];
  readonly correlation: number | Matrix;
  /** In place of `dividend`, which is then empty. */
  readonly forwards?: readonly Quotes<'values'>[];
  readonly quanto?: Readonly<Record<'rate' | 'fxVolatility' | 'fxCorrelation', readonly number[]>>;
  readonly discountSpread?: number;
  readonly discreteDividends?: readonly DiscreteDividend[];
}

export interface GaussianTerms extends DiffusionTerms {
  readonly type: 'black-scholes' | 'bachelier';
}

export interface MertonTerms extends DiffusionTerms {
  readonly type: 'merton';
  readonly jumpIntensity: readonly number[];
  readonly jumpMean: readonly number[];
  readonly jumpVolatility: readonly number[];
}

export interface HestonTerms extends CommonTerms {
  readonly type: 'heston';
  readonly rate: StepCurve;
  readonly variance: number;
  readonly longVariance: number;
  readonly meanReversion: number;
  readonly volOfVariance: number;
  readonly spotVarianceCorrelation: number;
}

export interface RevertingTerms {
  readonly mean: number;
  readonly meanReversion: number;
  readonly volatility: number;
  readonly marketCorrelation: number;
}

export interface StochasticVolRatesTerms extends CommonTerms {
  readonly type: 'stochastic-vol-rates';
  readonly rate: number;
  readonly volatility: readonly number[];
  readonly marketCorrelation: number;
  readonly volatilityProcess: RevertingTerms;
  readonly rateProcess: RevertingTerms;
}

export type ModelTerms = GaussianTerms | MertonTerms | HestonTerms | StochasticVolRatesTerms;

export interface Schedule {
  readonly maturity: number;
  readonly exercise: 'european' | 'bermudan' | 'american';
  readonly dates?: number | readonly number[];
  readonly firstExercise?: number;
}

interface CommonContractTerms extends Schedule {
  readonly underlying?: 'basket' | 'max' | 'min' | 'geometric' | 'time-average';
  readonly weights?: readonly number[];
  readonly knockOut?: { readonly above?: number; readonly below?: number; readonly rebate?: number };
}

export interface OptionTerms extends CommonContractTerms {
  readonly type: 'call' | 'put';
  readonly strike: number | 'floating';
  readonly averagedFor?: number;
  readonly averageSoFar?: number;
  readonly fixings?: readonly number[];
  readonly pastFixings?: readonly number[];
}

export interface CustomTerms extends CommonContractTerms {
  readonly type: 'custom';
  readonly payoff: Formula;
}

export type ContractTerms = OptionTerms | CustomTerms;

export interface Terms {
  readonly model: ModelTerms;
  readonly contract: ContractTerms | SheetTerms;
  /** For a value that may be near zero. */
  readonly absoluteTolerance?: number;
}

export interface Reference {
  readonly value: number;
  /** An estimate, not a bound: the change from a coarser computation, or two standard errors. */
  readonly error: number;
}
