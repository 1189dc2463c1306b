import { refuse } from '../../errors.js';
import * as field from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import type { Row } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import { hull, weightedSum } from '../../formulas/range.js';
import { kernels } from '../../kernels/paths.js';
import { tabulate } from '../../numerics/elementary.js';
import type { Timeline } from '../../paths/timeline.js';
import { basketFields, resolveWeights } from './basket.js';
import type { UnderlyingDefinition } from './underlying.js';

const fields = {
  ...basketFields,
  window: field.count(1, LIMITS.window).optional().describe("How many dates' prices count, the current one included."),
};

/** Adds to `program` the highest of `values` over the last `length` dates, and the lowest if asked. */
export function slidingExtremes(
  program: Program,
  { isDate }: Timeline,
  values: Row,
  length: number,
  withLow: boolean,
): { high: Row; low?: Row } {
  const { block } = program;
  const dateSteps = isDate.flatMap((date, step) => (date ? [step] : []));
  const positions = new Map(dateSteps.map((step, date) => [step, date % length]));
  function slide(sign: 1 | -1): Row {
    const [result] = block.states(
      length + 2,
      tabulate(length + 2, () => -Infinity),
    );
    program.call((step) => {
      const position = positions.get(step);
      if (position !== undefined)
        kernels.slide(result.address, block.stride, length, position, values.address, sign, block.count);
      else if (step < dateSteps[0]) kernels.copyRow(values.address, result.address, block.count);
    });
    return result;
  }
  return { high: slide(1), low: withLow ? slide(-1) : undefined };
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
        attach(update, { timeline, prices }) {
          const basket = update.with({ weights, prices }).keep('sum(weights * prices)');
          const { high, low } = slidingExtremes(update, timeline, basket, window, isRange);
          return {
            value: low ? update.with({ high, low }).keep('high - low') : high,
            current: isRange ? undefined : basket,
            dependence: { kind: 'window', weights, basket, window, isRange },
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
