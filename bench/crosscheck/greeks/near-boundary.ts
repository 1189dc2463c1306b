import type { Family } from '../families/family.js';
import { drawSetting } from '../markets.js';
import { rounded } from '../random.js';
import { referencePrice } from '../reference/index.js';
import type { GaussianTerms, OptionTerms } from '../reference/terms.js';

/** Halvings of the range of spots, which find the boundary to a thousandth of the strike. */
const BISECTIONS = 10;
/** A put is exercised today if waiting adds less than this share of the strike. */
const NO_PREMIUM = 1e-7;

/** The highest spot at which a put is exercised today. */
function boundaryOf(model: GaussianTerms, contract: OptionTerms, strike: number): number {
  let [exercised, held] = [0, strike];
  for (let halving = 0; halving < BISECTIONS; halving++) {
    const spot = (exercised + held) / 2;
    const { value } = referencePrice({ model: { ...model, spot: [spot] }, contract }, { grid: 0 });
    if (value - (strike - spot) < NO_PREMIUM * strike) exercised = spot;
    else held = spot;
  }
  return held;
}

/** American and Bermudan puts whose spot is just above the one at which they would be exercised today. */
export const nearBoundary: Family = {
  name: 'greeks-boundary',
  turns: 1,
  draw(random) {
    const { level: strike, maturity } = drawSetting(random, [1]);
    const [volatility, rate] = [random.between(0.15, 0.4), random.between(0.03, 0.1)];
    const model: GaussianTerms = {
      type: 'black-scholes',
      spot: [strike],
      volatility: [volatility],
      dividend: [random.between(0, 0.02)],
      rate,
      correlation: 0,
    };
    const schedule = random.chance(0.6)
      ? { exercise: 'american' as const }
      : { exercise: 'bermudan' as const, dates: random.integer(4, 24) };
    const contract: OptionTerms = { type: 'put', strike, maturity, ...schedule };
    const distance = random.between(0.03, 0.2) * volatility * Math.sqrt(maturity);
    const spot = rounded(boundaryOf(model, contract, strike) * Math.exp(distance));
    return { model: { ...model, spot: [spot] }, contract, notional: strike };
  },
};
