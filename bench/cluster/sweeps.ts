import { tabulate } from '../../shared/numerics/elementary.js';

export interface MaxCall {
  readonly assets: number;
  readonly dates: number;
  readonly tolerance?: number;
  readonly primalPaths?: number;
}

export const SMALL: MaxCall = { assets: 3, dates: 9 };
export const MEDIUM: MaxCall = { assets: 5, dates: 9, tolerance: 0.001 };
export const MANY_DATES: MaxCall = { assets: 10, dates: 50, tolerance: 0.001 };
export const TIGHT: MaxCall = { assets: 5, dates: 9, tolerance: 0.0001 };
export const HEAVY: MaxCall = { assets: 5, dates: 9, tolerance: 0.00003 };
export const MANY_PATHS: MaxCall = { ...MEDIUM, primalPaths: 1e9 };

export function describe({ assets, dates, tolerance, primalPaths }: MaxCall): string {
  return `${assets} assets, ${dates} dates, ${tolerance ?? 'default tolerance'}${primalPaths ? `, ${primalPaths.toExponential()} paths` : ''}`;
}

/** The call on the maximum, over volatilities from 20% to 30% and correlations from 0 to 0.5. */
export function sweepOf(
  { assets, dates, tolerance, primalPaths }: MaxCall,
  volatilities: number,
  correlations: number,
  seed = 1,
): object {
  return {
    seed,
    ...(tolerance && { tolerance }),
    ...(primalPaths && { method: { type: 'regression', primalPaths } }),
    model: { type: 'black-scholes', assets, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05 },
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates },
    sweep: {
      'model.volatility': tabulate(volatilities, (i) => 0.2 + (0.1 * i) / volatilities),
      'model.correlation': tabulate(correlations, (i) => (0.5 * i) / correlations),
    },
  };
}
