// The part of docs/study.md that the reference understands, under the same field names.
import type { Formula } from './formula.js';
import type { SheetTerms } from './sheet-terms.js';

export type Matrix = readonly (readonly number[])[];
export type StepCurve = number | { readonly times: readonly number[]; readonly values: readonly number[] };

interface CommonTerms {
  readonly spot: readonly number[];
  readonly dividend: readonly StepCurve[];
  readonly rate: StepCurve;
}

interface DiffusionTerms extends CommonTerms {
  readonly volatility: readonly StepCurve[];
  readonly correlation: number | Matrix;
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
  readonly exercise: 'european' | 'bermudan';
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
