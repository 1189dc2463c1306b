// Finds the value of a field that gives a price. Every pricing has the study's seed, and so the same random numbers.
import { intervalOf } from '../../methods/interval.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { clamp } from '../../numerics/elementary.js';
import { fieldOf, withField, type SolveSpec } from '../../study/risk.js';
import type { Scenario } from '../../study/study.js';
import type { Solved } from '../result.js';
import { domainOf } from './domain.js';
import { flankOf, intervalAround, slopeAt } from './flanks.js';
import { differ, halfWidthOf, Search, shown, type Quote } from './search.js';

export interface Priced {
  readonly scenario: Scenario;
  readonly context: PricingContext;
  readonly pricing: Pricing;
}

export interface Solution {
  readonly priced: Priced;
  readonly solved: Solved;
  readonly warnings: readonly string[];
}

/** The search prices to this many times the tolerance, for about the square of that less work, but no looser than `most`. */
const LOOSE = { times: 5, most: 0.03 };

/** Of a budget: each pricing of the search, and each at the study's own tolerance. */
const BUDGET_SHARE = { loose: 1 / 40, full: 1 / 3 };

const MOST_FULL_PRICINGS = 3;

/** A full pricing stands if it misses the target by no more than this share of half its interval. */
const CLOSE_ENOUGH = 0.5;

/** The price hardly depends on a field whose interval spans more than this share of its scale. */
const VAGUE = 0.5;

function quoteOf(at: number, { pricing }: Priced): Quote {
  const { price, lower, upper = { ...lower, value: price } } = pricing;
  const [low, high] = pricing.interval ?? intervalOf(lower, upper, -Infinity);
  return { at, price, low: Math.min(low, price), high: Math.max(high, price) };
}

function scenarioAt(scenario: Scenario, field: string, value: number): Scenario {
  const problem = withField(scenario.problem, field, value);
  const { repair } = scenario;
  if (!repair || field === 'model.correlation') return { ...scenario, problem, repair: undefined };
  const contract = { ...problem.contract, warnings: [...problem.contract.warnings, repair.warning] };
  return { ...scenario, problem: { ...problem, contract } };
}

/** The target sets the width, as a trial value may give a price near 0 that nobody needs to know closely. */
function loosened(scenario: Scenario, target: number): Scenario {
  const { tolerance: own, absoluteTolerance = 0, budget } = scenario;
  const tolerance = Math.max(Math.min(LOOSE.times * own, LOOSE.most), own);
  const width = Math.max(tolerance * Math.abs(target), (tolerance / own) * absoluteTolerance);
  return {
    ...scenario,
    tolerance,
    absoluteTolerance: width || undefined,
    budget: budget && BUDGET_SHARE.loose * budget,
  };
}

function warningsAbout(
  { field, interval }: Solved,
  centre: Quote,
  flanks: readonly Quote[],
  scale: number,
  target: number,
): string[] {
  const [low, high] = interval.map(shown);
  const isOpen = flanks.some((flank) => flank !== centre && !differ(flank, centre));
  const vague = `The price hardly depends on ${field} here: any value from ${low} to ${high}${isOpen ? ', and perhaps beyond,' : ''} may give ${target}; tighten the tolerance, or solve for another field.`;
  const missed = `The price at the solved ${field} misses ${target} by more than its own error, which solved.interval allows for; narrow solve.between, or start nearer.`;
  return [
    ...(isOpen || high - low > VAGUE * scale ? [vague] : []),
    ...(target < centre.low || target > centre.high ? [missed] : []),
  ];
}

/** Throws a `PricingError` where no value gives the price. */
export async function solve(
  scenario: Scenario,
  spec: SolveSpec,
  price: (scenario: Scenario) => Promise<Priced>,
): Promise<Solution> {
  const { field, price: target, between = [-Infinity, Infinity] } = spec;
  const domain = domainOf(scenario.problem, spec);
  const loose = loosened(scenario, target);
  const full = { ...scenario, budget: scenario.budget && BUDGET_SHARE.full * scenario.budget };
  const search = new Search(domain, target, async (at) => quoteOf(at, await price(scenarioAt(loose, field, at))));
  let at = await search.run(clamp(fieldOf(scenario.problem, field), between[0], between[1]));

  for (let pricings = 1; ; pricings++) {
    const priced = await price(scenarioAt(full, field, at));
    const centre = quoteOf(at, priced);
    const flanks = [await flankOf(search, domain, centre, -1), await flankOf(search, domain, centre, 1)];
    const slope = slopeAt(centre, flanks);
    const miss = target - centre.price;
    const next = slope ? domain.reach(at, at + miss / slope) : at;
    if (Math.abs(miss) > CLOSE_ENOUGH * halfWidthOf(centre) && next !== at && pricings < MOST_FULL_PRICINGS) {
      at = next;
      continue;
    }
    const [low, high] = intervalAround(centre, flanks, target).map((end) => domain.reach(at, end));
    const solved = { field, value: at, interval: [low, high] as const };
    const warnings = warningsAbout(solved, centre, flanks, domain.scale, target);
    if (!priced.pricing.upper) {
      warnings.push(
        `${scenario.method.type} gives no upper bound, so solved.interval leaves out how far its price is from the true one.`,
      );
    }
    return { priced, solved, warnings };
  }
}
