// Random markets as a desk quotes them.
import { drawBlackScholes, type Setting } from './markets.js';
import { rounded, type Random } from './random.js';
import type { GaussianTerms } from './reference/terms.js';

/** Shares of the maturity at which curves are quoted. The rate's stops short, so that its last forward must hold on. */
const [TENORS, RATE_TENORS] = [
  [0.2, 0.55, 1.25],
  [0.3, 0.6, 0.8],
];

/** The integrals from today to each time of a step curve with random values. */
function drawTotals(times: readonly number[], drawValue: () => number): number[] {
  let total = 0;
  return times.map((time, i) => (total += drawValue() * (time - (times[i - 1] ?? 0))));
}

function drawRateQuotes(random: Random, { maturity }: Setting): GaussianTerms['rate'] {
  const times = RATE_TENORS.map((share) => rounded(share * maturity));
  const totals = drawTotals(times, () => random.between(-0.01, 0.09));
  return random.pick([
    { times, zeroRates: totals.map((total, i) => rounded(total / times[i])) },
    { times, discountFactors: totals.map((total) => rounded(Math.exp(-total))) },
  ]);
}

/** Black-Scholes with some of: quoted rates, implied volatilities, a funding spread, and forwards or a quanto. */
export function drawQuotedMarket(random: Random, setting: Setting): GaussianTerms {
  const model = drawBlackScholes(random, setting);
  const times = TENORS.map((share) => rounded(share * setting.maturity));
  const each = (least: number, most: number): number[] => model.spot.map(() => random.between(least, most));
  const volatility = model.spot.map(() => {
    const totalVariances = drawTotals(times, () => random.between(0.15, 0.45) ** 2);
    return { times, implied: totalVariances.map((total, i) => rounded(Math.sqrt(total / times[i]))) };
  });
  const forwards = model.spot.map((spot) => {
    const growths = drawTotals(times, () => random.between(-0.08, 0.08));
    return { times, values: growths.map((growth) => rounded(spot * Math.exp(growth))) };
  });
  const quanto = { rate: each(-0.01, 0.1), fxVolatility: each(0.05, 0.2), fxCorrelation: each(-0.6, 0.6) };
  return {
    ...model,
    ...(random.chance(0.6) && { rate: drawRateQuotes(random, setting) }),
    ...(random.chance(0.6) && { volatility }),
    ...(random.chance(0.4) && { discountSpread: random.between(0.005, 0.04) }),
    ...random.pick([{}, { quanto }, { forwards, dividend: [] }]),
  };
}
