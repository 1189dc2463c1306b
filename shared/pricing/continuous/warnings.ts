// Says why an American misses its tolerance, if it does, and what reaching it would take.
import { isTooWide } from '../../methods/interval.js';
import type { PricingContext } from '../../methods/method.js';
import { secondsFor } from '../../methods/regression/sizing/work-meter.js';
import { missesTolerance, type Continuous } from './correct.js';
import type { Corrected } from './route.js';

/** The correction is why an interval is too wide where its uncertainty takes this share of it. */
const MAIN_SHARE = 1 / 3;

function mendOf({ need }: Corrected): string {
  if (!need) return 'the pilots foresaw less; ask for a smaller tolerance to get finer grids';
  if (need.budget === Infinity) return 'a large budget narrows that, but no grid is forecast to be fine enough';
  return `reaching it would take ${need.means}, and a budget of at least ${Math.ceil(secondsFor(need.budget))} s of one core`;
}

/** `isOtherwiseExplained` says that the method has warned of its own bounds, or does not size them by the tolerance. */
function shortfallWarnings(
  context: PricingContext,
  corrected: Corrected,
  continuous: Continuous,
  isOtherwiseExplained: boolean,
): string[] {
  const { allowance, interval: [low, high] = [-allowance, allowance] } = continuous;
  const isMainCause = 2 * allowance > MAIN_SHARE * (high - low);
  if (!missesTolerance(context, continuous) || (isOtherwiseExplained && !isMainCause)) return [];
  const doubt = `what continuous exercise adds to the grid's price is known only to within ${allowance.toPrecision(2)}`;
  return [`The tolerance is not met: ${doubt}; ${mendOf(corrected)}.`];
}

/** A grid's bounds may be wider than was planned for them, and the interval still meet the tolerance. */
export function warningsOf(
  context: PricingContext,
  corrected: Corrected,
  continuous: Continuous,
  isRegression: boolean,
): string[] {
  const { warnings, widthWarnings = [] } = corrected.pricing;
  const { price, interval } = continuous;
  if (interval && !isTooWide(context, interval, price)) return warnings.filter((own) => !widthWarnings.includes(own));
  return [...warnings, ...shortfallWarnings(context, corrected, continuous, !isRegression || warnings.length > 0)];
}
