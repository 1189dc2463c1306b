// Continuous exercise on one asset, by finite differences in the logarithm of its price. Steps are second-order
// backward differences, which damp every kink; jumps are explicit, from values extrapolated to the step's end.
import { momentsOf, priceNodes } from './american-grid.js';
import { rewardOf } from './events.js';
import { mentionsTime } from './formula.js';
import { jumpIntegral } from './jump-integral.js';
import { compensatorOf, type Jumps } from './laws.js';
import { dividendsOf, priceAfter, type Market } from './market.js';
import { interpolate } from './nodes.js';
import { ObstacleProblem } from './obstacle.js';
import { extrapolations, refine, type Accuracy } from './refinement.js';
import type { ContractTerms, Reference } from './terms.js';

export interface OneAssetAmerican {
  readonly market: Market;
  readonly jumps?: Jumps;
  readonly contract: ContractTerms;
}

const FINENESSES = [2, 4, 8, 16];
/** At fineness 1, for a period that is the whole life. A shorter one has fewer, by the square root of its share. */
const STEPS = 30;
/** Two extrapolations can agree by chance, as the boundary falls between nodes, so they must agree closely. */
const WANTED_ERROR = 3e-5;
/** In years: the instant before or after a moment. */
const INSTANT = 1e-11;

class Solution {
  values: Float64Array;
  readonly logarithms: Float64Array;
  private readonly rewardsAt: (time: number) => Float64Array;
  private readonly afterJump?: ReturnType<typeof jumpIntegral>;

  constructor(
    private readonly problem: OneAssetAmerican,
    private readonly prices: Float64Array,
  ) {
    const { contract, jumps } = problem;
    this.values = new Float64Array(prices.length);
    this.logarithms = prices.map(Math.log);
    this.afterJump = jumps && jumpIntegral(this.logarithms, jumps);

    const [reward, price, nothing] = [rewardOf(contract), new Float64Array(1), this.values.slice()];
    const evaluate = (time: number): Float64Array => prices.map((level) => reward(price.fill(level), time));
    const constant = contract.type === 'custom' && mentionsTime(contract.payoff) ? undefined : evaluate(0);
    this.rewardsAt = (time) => (time < (contract.firstExercise ?? 0) ? nothing : (constant ?? evaluate(time)));
  }

  exercise(time: number): void {
    const rewards = this.rewardsAt(time);
    this.values = this.values.map((value, i) => Math.max(value, rewards[i]));
  }

  /** From just after a moment to just before it. */
  crossMoment(time: number): void {
    this.exercise(time);
    for (const dividend of dividendsOf(this.problem.market, 0).toReversed()) {
      if (dividend.time !== time) continue;
      const { values, prices } = this;
      this.values = prices.map((price) =>
        interpolate(prices, (i) => values[i], Math.max(priceAfter(dividend, price), prices[0])),
      );
    }
    this.exercise(time - INSTANT);
  }

  /** Through a period with no moment inside. Steps grow as the square root of the time left, like the boundary. */
  rollBack(from: number, to: number, steps: number): void {
    const { market, jumps } = this.problem;
    const [rate, dividend, volatility] = [market.rate, ...market.dividends, ...market.volatilities].map(({ at }) =>
      at((from + to) / 2),
    );
    const [intensity, compensator] = jumps ? [jumps.intensity, compensatorOf(jumps)] : [0, 0];
    const drift = rate - dividend - compensator - volatility ** 2 / 2;
    const obstacle = new ObstacleProblem(this.logarithms, drift, volatility ** 2, rate + intensity);
    const [known, guessed, jumped] = Array.from({ length: 3 }, () => new Float64Array(this.prices.length));
    let older: Float64Array = this.values.slice();
    for (let step = 1; step <= steps; step++) {
      const { values } = this;
      const growth = step === 1 ? 0 : (2 * step - 1) / (2 * step - 3);
      const dt = ((to - from) * (2 * step - 1)) / steps ** 2;
      const [momentum, implicitDt] = [growth ** 2 / (1 + 2 * growth), (dt * (1 + growth)) / (1 + 2 * growth)];
      if (this.afterJump) {
        for (let i = 0; i < values.length; i++) guessed[i] = values[i] + growth * (values[i] - older[i]);
        this.afterJump(guessed, jumped);
      }
      for (let i = 0; i < values.length; i++) {
        known[i] = values[i] + momentum * (values[i] - older[i]) + implicitDt * intensity * jumped[i];
      }
      const time = Math.max(to - (to - from) * (step / steps) ** 2, from + INSTANT);
      obstacle.solve(known, this.rewardsAt(time), implicitDt, older);
      [this.values, older] = [older, values];
    }
  }
}

function valueAt(fineness: number, problem: OneAssetAmerican, layout: OneAssetAmerican): number {
  const { market, contract } = problem;
  const prices = priceNodes(layout.market, layout.jumps, layout.contract, fineness);
  const [solution, moments] = [new Solution(problem, prices), momentsOf(market, contract)];
  for (let moment = moments.length - 1; moment > 0; moment--) {
    const [from, to] = [moments[moment - 1], moments[moment]];
    solution.crossMoment(to);
    solution.rollBack(from, to, fineness * Math.ceil(STEPS * Math.sqrt((to - from) / contract.maturity)));
  }
  const held = interpolate(prices, (i) => solution.values[i], market.spots[0]);
  return contract.firstExercise ? held : Math.max(held, rewardOf(contract)(Float64Array.from(market.spots), 0));
}

/** The grid's prices are those that suit `layout`. */
export function priceAmerican(problem: OneAssetAmerican, layout: OneAssetAmerican, accuracy: Accuracy): Reference {
  return refine(
    extrapolations(FINENESSES, (fineness) => valueAt(fineness, problem, layout)),
    accuracy,
    WANTED_ERROR,
  );
}
