// Each model's own fields, as Greeks move them.
import type { ModelSpec } from './index.js';

export interface Parameter {
  /** Its place in `model`, as dotted keys. */
  readonly name: string;
  readonly isPerAsset: boolean;
  /** The values at which the model has a meaning. */
  readonly range: readonly [number, number];
  /** A change that makes the model quite another: this multiple of the value, or `least` if that is more. */
  readonly scale: { readonly multiple: number; readonly least: number };
}

type Kind = Pick<Parameter, 'range' | 'scale'>;

const POSITIVE = [0, Infinity] as const;
const VARIANCE: Kind = { range: POSITIVE, scale: { multiple: 1.5, least: 0.01 } };
const LEVEL: Kind = { range: [Number.MIN_VALUE, Infinity], scale: { multiple: 1, least: 0 } };
const VOLATILITY: Kind = { range: POSITIVE, scale: { multiple: 1.5, least: 0.2 } };
const FREQUENCY: Kind = { range: POSITIVE, scale: { multiple: 2, least: 0.5 } };
const CORRELATION: Kind = { range: [-1, 1], scale: { multiple: 0, least: 1 } };
const JUMP: Kind = { range: [-Infinity, Infinity], scale: { multiple: 1, least: 0.2 } };

function listed(isPerAsset: boolean, kinds: Readonly<Record<string, Kind>>): Parameter[] {
  return Object.entries(kinds).map(([name, kind]) => ({ name, isPerAsset, ...kind }));
}

const PARAMETERS: Partial<Record<ModelSpec['type'], readonly Parameter[]>> = {
  heston: listed(true, {
    variance: VARIANCE,
    longVariance: VARIANCE,
    meanReversion: FREQUENCY,
    volOfVariance: VOLATILITY,
    spotVarianceCorrelation: CORRELATION,
  }),
  merton: listed(true, { jumpIntensity: FREQUENCY, jumpMean: JUMP, jumpVolatility: VOLATILITY }),
  'stochastic-vol-rates': [
    ...listed(true, { 'volatilityProcess.mean': LEVEL }),
    ...listed(false, {
      'volatilityProcess.meanReversion': FREQUENCY,
      'volatilityProcess.volatility': VOLATILITY,
      'volatilityProcess.marketCorrelation': CORRELATION,
      'rateProcess.mean': LEVEL,
      'rateProcess.meanReversion': FREQUENCY,
      'rateProcess.volatility': VOLATILITY,
      'rateProcess.marketCorrelation': CORRELATION,
      marketCorrelation: CORRELATION,
    }),
  ],
};

/** Those beyond the market's spots, volatilities, rate, dividends and correlation. */
export function parametersOf({ type }: ModelSpec): readonly Parameter[] {
  return PARAMETERS[type] ?? [];
}
