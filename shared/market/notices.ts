// Says how fields were read, where users often mean something else by them.
import { forEachAsset } from '../fields/fields.js';
import { rounded } from '../numerics/elementary.js';
import type { VolatilitySpec } from './curves.js';
import { dividendNotices } from './dividends.js';
import type { MarketSpec } from './market.js';

/** A yield above this is more often cash. A lower limit would catch smaller dividends, and question more true yields. */
const HIGHEST_USUAL_YIELD = 0.1;

type Written = number | { values?: number[] };

const valuesOf = (spec: Written): number[] => (typeof spec === 'number' ? [spec] : (spec.values ?? []));

/** Whether any of a field's curves is given by `values` that differ, so that it matters what they are. */
function hasSteps(spec: Written | Written[] = []): boolean {
  return forEachAsset(spec, 1).some((one) => new Set(valuesOf(one)).size > 1);
}

function cashNotices(dividend: MarketSpec['dividend']): string[] {
  const highest = forEachAsset(dividend, 1).reduce<number>((most, one) => Math.max(most, ...valuesOf(one)), 0);
  if (highest <= HIGHEST_USUAL_YIELD) return [];
  return [
    `model.dividend is a continuous yield, so ${rounded(highest)} is ${rounded(100 * highest)}% of the price a year; ` +
      'for cash, use model.discreteDividends: [{time, amount}].',
  ];
}

const FORWARD_VOLATILITIES =
  "model.volatility's values are read as forward volatilities, each from the time before it; " +
  'if they are implied volatilities, write {times, implied}.';

const IMPLIED_WITH_CASH =
  'model.volatility applies to the whole price, so with cash dividends European options come out a little above ' +
  'their implied volatilities; type local-volatility meets such quotes exactly.';

const isImplied = (spec: VolatilitySpec): boolean => typeof spec !== 'number' && spec.implied !== undefined;

export function marketNotices(
  spec: Omit<MarketSpec, 'correlation'> & { volatility?: VolatilitySpec | VolatilitySpec[] },
): string[] {
  const paysCash = spec.discreteDividends?.some(({ time, amount }) => time > 0 && amount);
  return [
    ...cashNotices(spec.dividend),
    ...(hasSteps(spec.volatility) ? [FORWARD_VOLATILITIES] : []),
    ...(paysCash && forEachAsset(spec.volatility ?? 0, 1).some(isImplied) ? [IMPLIED_WITH_CASH] : []),
    ...dividendNotices(spec.discreteDividends),
  ];
}
