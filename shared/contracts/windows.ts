import { refuse } from '../errors.js';
import type { Program } from '../formulas/program.js';
import { hull, weightedSum } from '../formulas/range.js';
import { kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { MAX_FEATURES, type Signals } from '../signals/signals.js';
import { describeBasketMoves, scaleWithBasket } from '../signals/sum.js';
import { Row } from '../simulation/block.js';
import type { Timeline } from '../simulation/timeline.js';
import * as field from '../study/fields.js';
import { LIMITS } from '../study/limits.js';
import { basketFields, resolveWeights } from './basket.js';
import type { UnderlyingDefinition } from './contract.js';

const fields = {
  ...basketFields,
  window: field.count(1, LIMITS.window).optional().describe("How many dates' prices count, the current one included."),
};

/** Adds to `program` the highest and lowest of `values` over the last `length` dates, as `high` and `low`. */
function slidingExtremes(program: Program, { isDate }: Timeline, values: Row, length: number, withLow: boolean): void {
  const { block } = program;
  const dateSteps = isDate.flatMap((date, step) => (date ? [step] : []));
  const positions = new Map(dateSteps.map((step, date) => [step, date % length]));
  for (const sign of withLow ? [1, -1] : [1]) {
    const [result] = block.states(
      length + 2,
      tabulate(length + 2, () => -Infinity),
    );
    program.bind({ [sign > 0 ? 'high' : 'low']: result }).call((step) => {
      const position = positions.get(step);
      if (position !== undefined)
        kernels.slide(result.address, block.stride, length, position, values.address, sign, block.count);
      else if (step < dateSteps[0]) kernels.copyRow(values.address, result.address, block.count);
    });
  }
}

/** A window's value depends on when its extremes drop out, so the features are the extremes that outlast a few spans. */
function describeWindow(signals: Signals, basket: Row, window: number, isRange: boolean): void {
  const spans = [1, 2, 3, 4].map((k) => Math.max(k, Math.round(window / [Infinity, 8, 4, 2][k - 1])));
  const lengths = spans.map((span) => window - span).filter((length) => length > 1);
  for (const length of lengths) {
    slidingExtremes(signals.before, signals.problem.timeline, basket, length, isRange);
    if (isRange) signals.addFeatures('(high - low) * inverse', '(high + low - 2 * basket) * inverse');
    else signals.addFeatures('(high - basket) * inverse');
  }
  // The delta turns on how near the price is to each of them.
  signals.steering = MAX_FEATURES;
  if (lengths.length === 0 || !signals.problem.scaleFree)
    signals.addFeatures(signals.scale instanceof Row ? 'level * inverse' : 'basket * inverse');
}

function windowed<Name extends string>(name: Name, isRange: boolean): UnderlyingDefinition<Name, typeof fields> {
  return {
    name,
    fields,
    resolve(spec, model) {
      const weights = resolveWeights(spec, model);
      const window =
        spec.window ??
        refuse('contract.window', `is missing; ${name} needs the number of prices in its window`, 'missing');
      return {
        history: 'dates',
        weights,
        stateRows: window * (isRange ? 8 : 4),
        range(prices, until) {
          const basket = weightedSum(weights, prices);
          return isRange ? hull(0, window > 1 && until > 0 ? basket.high - basket.low : 0) : basket;
        },
        attach(update, { timeline }) {
          const basket = update.bind({ weights }).keep('sum(weights * S)');
          slidingExtremes(update, timeline, basket, window, isRange);
          return {
            value: update.keep(isRange ? 'high - low' : 'high'),
            current: isRange ? undefined : basket,
            describe(signals) {
              scaleWithBasket(signals, basket, weights, 'basket');
              describeWindow(signals, basket, window, isRange);
              describeBasketMoves(signals, weights);
            },
          };
        },
      };
    },
  };
}

/** The highest of the basket's last `window` prices. */
export const windowMax = windowed('window-max', false);

/** The highest less the lowest of the basket's last `window` prices. */
export const windowRange = windowed('window-range', true);
