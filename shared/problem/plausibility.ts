// Refuses markets that would leave float32's range by maturity, or whose means lie in paths too rare to draw.
import { StudyError, type FieldPath, type StudyIssue } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import type { ModelSpec } from '../models/index.js';
import type { Model } from '../models/model.js';
import { Curve } from '../numerics/curve.js';
import { rounded, square } from '../numerics/elementary.js';

const perCent = (fraction: number): string => `${rounded(100 * fraction)}%`;

/** How a message says that a figure is a curve's mean, not a number that the user wrote. */
const verbFor = (curve: Curve): string => (curve.knots.length > 0 ? 'averages' : 'is');

/** Why a rate or a yield compounds to too much by maturity, if it does. */
function excessGrowth(curve: Curve, maturity: number): string | undefined {
  const total = curve.map(Math.abs).integral(0, maturity);
  if (total <= LIMITS.totalGrowth) return undefined;
  const sign = curve.values.some((value) => value < 0) ? ' in absolute value' : '';
  return (
    `${verbFor(curve)} ${perCent(total / maturity)} a year${sign}, which over ${rounded(maturity)} years compounds ` +
    `to a factor of e^${rounded(total)}, and simulated prices have room for only e^${LIMITS.totalGrowth}; ` +
    `shorten contract.maturity, or keep it under ${perCent(LIMITS.totalGrowth / maturity)}`
  );
}

/** Why a lognormal volatility adds up to too much by maturity, if it does. */
function excessVolatility(curve: Curve, maturity: number, isVariance: boolean): string | undefined {
  const total = Math.sqrt(curve.map(square).integral(0, maturity));
  if (total <= LIMITS.totalVolatility) return undefined;
  const describe = (volatility: number): string =>
    isVariance ? `${rounded(square(volatility))} (a volatility of ${perCent(volatility)})` : perCent(volatility);
  const rootTime = Math.sqrt(maturity);
  return (
    `${verbFor(curve)} ${describe(total / rootTime)} a year, so over ${rounded(maturity)} years volatility × √maturity ` +
    `is ${rounded(total)}, and beyond ${LIMITS.totalVolatility} the mean price comes from paths too rare to draw; ` +
    `shorten contract.maturity, or keep it under ${describe(LIMITS.totalVolatility / rootTime)}`
  );
}

/** Throws a `StudyError` with each rate, dividend and volatility that is too large for the maturity. */
export function checkRange({ market, proportional }: Model, maturity: number, spec: ModelSpec): void {
  const issues: StudyIssue[] = [];
  function check(field: string, curves: readonly Curve[], excess: (curve: Curve) => string | undefined): void {
    const isList = Array.isArray((spec as Record<string, unknown>)[field]);
    // One value for all assets is one fault.
    (isList ? curves : curves.slice(0, 1)).forEach((curve, asset) => {
      const path: FieldPath = isList ? ['model', field, asset] : ['model', field];
      const message = excess(curve);
      if (message) issues.push({ path, message, code: 'beyond-simulation' });
    });
  }

  const growth = (curve: Curve): string | undefined => excessGrowth(curve, maturity);
  check('rate', [market.interest], growth);
  check('discountSpread', [Curve.of(market.discountSpread)], growth);
  check('forwards' in spec && spec.forwards ? 'forwards' : 'dividend', market.yields, growth);
  if (market.quanto) {
    const drifts = market.quanto.map(({ rate, fxLoading }, i) => rate.plus(market.volatilities[i], -fxLoading));
    const message = drifts.map(growth).find(Boolean);
    if (message) issues.push({ path: ['model', 'quanto'], message, code: 'beyond-simulation' });
  }
  if ('variance' in spec) {
    const todays = market.volatilityQuotes.map(({ lowest }) => Curve.of(lowest));
    check('variance', todays, (curve) => excessVolatility(curve, maturity, true));
  } else if (proportional) {
    const field = 'surface' in spec ? 'surface' : 'volatility';
    check(field, market.volatilities, (curve) => excessVolatility(curve, maturity, false));
  }
  if (issues.length > 0) throw new StudyError(issues);
}
