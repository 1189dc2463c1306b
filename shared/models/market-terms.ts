// What the market does to prices after any model's own step: a quanto's drift, and the drops on ex-dates.
import { SAME_DATE } from '../fields/schedule.js';
import { kernels } from '../kernels/paths.js';
import type { Dividend } from '../market/dividends.js';
import type { Market } from '../market/market.js';
import { TIME_RESOLUTION, type Timeline } from '../paths/timeline.js';
import type { Model, ModelPaths, PathSetup } from './model.js';

/** The dividends that fall at the end of each step. The timeline holds every ex-date, to within its resolution. */
export function dividendsByStep({ discreteDividends }: Market, timeline: Timeline): (Dividend & { asset: number })[][] {
  const { maturity, steps } = timeline;
  const latest = maturity + Math.max(TIME_RESOLUTION * maturity, SAME_DATE);
  const byStep: (Dividend & { asset: number })[][] = [];
  discreteDividends.forEach((own, asset) => {
    for (const dividend of steps > 0 ? own.filter(({ time }) => time <= latest) : []) {
      (byStep[Math.max(timeline.nearest(dividend.time) - 1, 0)] ??= []).push({ ...dividend, asset });
    }
  });
  return byStep;
}

/** Adds the drops to a model's step. `moves` stay those before any cash is paid, so their mean stays exactly zero. */
function addDrops({ prices, moves, step }: ModelPaths, { block, market, timeline }: PathSetup): void {
  const byStep = dividendsByStep(market, timeline);
  step.call((at) => {
    for (const { asset, amount, share } of byStep[at] ?? []) {
      kernels.payDividend(prices[asset].address, moves[asset].address, block.count, 1 - share, amount);
    }
  });
}

/** The market's curves hold a quanto's adjustment at the expected volatility. This adds what each path's own makes of it. */
function addQuantoDrift({ prices, volatilities, step }: ModelPaths, { market, timeline }: PathSetup): void {
  market.quanto?.forEach(({ fxLoading }, i) => {
    if (fxLoading === 0) return;
    const expected = timeline.during(market.volatilities[i]);
    step
      .with({ S: prices[i], volatility: volatilities[i], expected, fxLoading, dt: timeline.dt })
      .set(prices[i], 'S * exp((expected - volatility) * (fxLoading * dt))');
  });
}

/** Prices that drop on ex-dates have no `law` that a method could use. */
export function withMarketTerms(model: Model): Model {
  const exDates = new Set(model.market.discreteDividends.flat().map(({ time }) => time));
  return {
    ...model,
    ...(exDates.size > 0 && { law: undefined, breaks: [...exDates].sort((a, b) => a - b) }),
    simulate(setup) {
      const paths = model.simulate(setup);
      if (model.hasRandomVolatility) addQuantoDrift(paths, setup);
      if (exDates.size > 0) addDrops(paths, setup);
      if (paths.lookAhead) paths.step.call(paths.lookAhead);
      return paths;
    },
  };
}
