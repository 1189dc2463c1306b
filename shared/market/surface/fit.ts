// Fits a local volatility to implied ones, expiry by expiry, through Dupire's equation (after Andreasen and Huge, 2011).
// The smoothed surface is that equation's solution, so it is free of arbitrage and agrees with the dividends, and its
// local volatility is known without differentiating any quote.
import { createHash } from 'node:crypto';
import { exp } from '../../numerics/elementary.js';
import { leastSquares } from '../../numerics/least-squares.js';
import { impliedDeviation } from '../black.js';
import { ForwardEquation, type Resolution } from './forward-equation.js';
import { coefficientsNear, splineAt, type LocalSmile } from './local-smile.js';
import { volatilityAt, type CashDrop } from './smiles.js';

/** See local_volatility.proto for these three. */
export interface QuotedSmile {
  readonly expiry: number;
  readonly strikes: readonly number[];
  readonly volatilities: readonly number[];
  readonly weights: readonly number[];
}

export interface SurfaceQuotes {
  readonly smiles: readonly QuotedSmile[];
  readonly drops: readonly CashDrop[];
}

export interface FittedSurface {
  readonly key: string;
  readonly smiles: readonly (LocalSmile & { readonly repriced: readonly number[] })[];
}

/** The fit is checked on a finer grid than it is made on, so that the grid's own error shows in what is reported. */
const FITTING: Resolution = { spacing: 0.02, stepsPerDoubling: 8 };
const CHECKING: Resolution = { spacing: 0.007, stepsPerDoubling: 24 };

/** The grid reaches this many of the quotes' largest standard deviation, within what float64 holds with ease. */
const GRID_REACH = { deviations: 8, most: 25, mostAbove: 12 };

/**
 * What a difference of 1 in the spline's coefficients costs, as an error in one quote's volatility would, relative to the
 * level (Eilers and Marx, 1996). More of `bend` follows less of the quotes' noise, and less of their shape. `slope`
 * levels the wings off where the quotes end, and `drift` holds what no quote can reach.
 */
const PENALTY = { bend: 0.006, slope: 0.002, drift: 0.0001 };

export function keyOf({ smiles, drops }: SurfaceQuotes): string {
  const hash = createHash('sha256');
  for (const { expiry, strikes, volatilities, weights } of smiles) {
    hash.update(Float64Array.from([expiry, strikes.length, ...strikes, ...volatilities, ...weights]));
  }
  return hash.update(Float64Array.from(drops.flatMap(({ time, size }) => [time, size]))).digest('hex');
}

function impliedAt({ strikes, volatilities }: QuotedSmile, strike: number): number {
  return volatilityAt(
    strikes.map((own, i) => ({ strike: own, volatility: volatilities[i] })),
    strike,
  );
}

function equationFor(smiles: readonly QuotedSmile[], resolution: Resolution): ForwardEquation {
  const narrowest = Math.min(...smiles.map((smile) => impliedAt(smile, 1) * Math.sqrt(smile.expiry)));
  const widest = Math.max(...smiles.map(({ volatilities, expiry }) => Math.max(...volatilities) * Math.sqrt(expiry)));
  const reach = Math.min(GRID_REACH.deviations * widest + widest * widest, GRID_REACH.most);
  return new ForwardEquation(narrowest, [-reach, Math.min(reach, GRID_REACH.mostAbove)], resolution);
}

/** The volatilities that puts imply at a smile's strikes, under Black's formula with this forward. */
function repriced(
  equation: ForwardEquation,
  puts: Float64Array,
  { expiry, strikes, volatilities }: QuotedSmile,
  forward: number,
): number[] {
  const rootTime = Math.sqrt(expiry);
  return strikes.map((strike, i) => {
    const value = equation.outOfTheMoney(puts, strike, forward);
    return impliedDeviation(strike / forward, value / forward, volatilities[i] * rootTime) / rootTime;
  });
}

function penalties(coefficients: readonly number[], start: readonly number[]): number[] {
  const slopes = coefficients.slice(1).map((coefficient, j) => coefficient - coefficients[j]);
  return [
    ...slopes.slice(1).map((slope, j) => PENALTY.bend * (slope - slopes[j])),
    ...slopes.map((slope) => PENALTY.slope * slope),
    ...coefficients.map((coefficient, j) => PENALTY.drift * (coefficient - start[j])),
  ];
}

/** A pure function of the quotes, to the last bit. */
export function fitSurface(quotes: SurfaceQuotes): FittedSurface {
  const { drops } = quotes;
  const [fitting, checking] = [FITTING, CHECKING].map((resolution) => equationFor(quotes.smiles, resolution));
  let [puts, checkedPuts, from] = [fitting.today(), checking.today(), 0];
  const smiles = quotes.smiles.map((smile) => {
    const { expiry, volatilities, weights } = smile;
    const scale = { expiry, level: impliedAt(smile, 1) };
    const spline = splineAt(scale, fitting.logStrikes);
    const putsUnder = (coefficients: number[]): Float64Array =>
      fitting.advance(puts, spline(coefficients), from, expiry, drops);
    const start = coefficientsNear(scale, (logMoneyness) => impliedAt(smile, exp(logMoneyness)));
    const coefficients = leastSquares((trial) => {
      // Only at the model's own mean do its puts and calls imply one smile.
      const found = putsUnder(trial);
      const misses = repriced(fitting, found, smile, fitting.mean(found)).map(
        (implied, i) => implied - volatilities[i],
      );
      return [...misses.map((miss, i) => (weights[i] * miss) / scale.level), ...penalties(trial, start)];
    }, start);

    puts = putsUnder(coefficients);
    checkedPuts = checking.advance(
      checkedPuts,
      splineAt(scale, checking.logStrikes)(coefficients),
      from,
      expiry,
      drops,
    );
    from = expiry;
    // The quotes assume that dividends are paid in full, so the report does too.
    return { ...scale, coefficients, repriced: repriced(checking, checkedPuts, smile, 1) };
  });
  return { key: keyOf(quotes), smiles };
}
