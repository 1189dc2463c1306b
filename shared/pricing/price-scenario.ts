import { setMaxListeners } from 'node:events';
import { PricingError } from '../errors.js';
import { heavyTailWarnings } from '../methods/allowances.js';
import { europeanValue } from '../methods/european.js';
import type { ExerciseRegion, TodaysDecision } from '../methods/findings.js';
import { methodOf, type MethodSpec } from '../methods/index.js';
import { intervalOf } from '../methods/interval.js';
import type { Pricing, PricingContext } from '../methods/method.js';
import { isClearlyAbove, type Estimate } from '../numerics/moments.js';
import { optionOf } from '../problem/problem.js';
import type { Executor } from '../shards/shard.js';
import { SECOND } from '../shards/split.js';
import type { Scenario } from '../study/study.js';
import { priceAmerican } from './continuous/index.js';
import { decideToday } from './decision/index.js';
import { findRegion } from './decision/region.js';
import { findGreeks, type FoundGreeks } from './greeks/index.js';
import { budgetShareOfPrice } from './greeks/work.js';
import { readyContext } from './ready-context.js';
import { unpriced, type ScenarioResult, type Solved } from './result.js';
import { solve, type Priced } from './solve/index.js';
import { priceInSteps } from './stepping/index.js';
import { onWholeSteps } from './stepping/widen.js';
import { priceTermSheet } from './term-sheet.js';

async function priceOption(context: PricingContext, options: MethodSpec): Promise<Pricing> {
  const { timeline } = context.problem;
  const { exercise } = optionOf(context.problem);
  const method = methodOf(options);
  if (timeline.steps === 0) {
    const { lower, diagnostics } = await europeanValue(context, 1);
    return { price: lower.value, lower, upper: lower, european: lower, warnings: [], diagnostics };
  }
  if (exercise === 'european') {
    const pricing = await priceInSteps(context, method, options);
    return { ...pricing, upper: pricing.lower, european: pricing.lower };
  }
  const extrapolate = exercise === 'american' && !method.pricesAmerican && timeline.steps > 0;
  const [pricing, european] = await Promise.all([
    extrapolate ? priceAmerican(context, method, options) : priceInSteps(context, method, options),
    europeanValue(context),
  ]);
  return warnIfWorseThanHolding(
    { ...pricing, european: pricing.european ?? onWholeSteps(european.lower, pricing) },
    options,
  );
}

function warnIfWorseThanHolding(pricing: Pricing & { european: Estimate }, { type }: MethodSpec): Pricing {
  if (!isClearlyAbove(pricing.european, pricing.lower)) return pricing;
  const warning = `${type}'s stopping rule earns less than holding to maturity, so the European value is the better lower bound.`;
  return { ...pricing, warnings: [...pricing.warnings, warning] };
}

async function priceAlone(scenario: Scenario, executor: Executor, signal: AbortSignal): Promise<Priced> {
  const context = await readyContext(scenario, executor, signal);
  const price = scenario.problem.spec.contract.type === 'term-sheet' ? priceTermSheet : priceOption;
  return { scenario, context, pricing: await price(context, scenario.method) };
}

/** What is found beside the price. */
interface Findings {
  readonly risk?: FoundGreeks;
  readonly decision?: TodaysDecision;
  readonly exerciseRegion?: ExerciseRegion;
  readonly solution?: { readonly solved: Solved; readonly warnings: readonly string[] };
}

function resultOf(
  { scenario, context, pricing }: Priced,
  { risk, decision, exerciseRegion, solution }: Findings,
): ScenarioResult {
  const { parameters, method, problem, repair } = scenario;
  const { model } = context.problem;
  const { lower, upper = null, european = null, direct = null } = pricing;
  const interval = pricing.interval ?? (upper && intervalOf(lower, upper, problem.contract.leastValue));
  if (![pricing.price, lower.value, lower.stdError, direct ?? 0, ...(interval ?? [])].every(Number.isFinite)) {
    throw new PricingError(`${method.type} came to no finite price; try another method`);
  }
  const warnings = [
    ...new Set([
      ...(model.warnings ?? []),
      ...problem.contract.warnings,
      ...heavyTailWarnings(problem),
      ...pricing.warnings,
      ...(risk?.warnings ?? []),
      ...(solution?.warnings ?? []),
    ]),
  ];
  const numbers = { price: pricing.price, interval, lower, upper, european, direct, greeks: risk?.greeks ?? null };
  const result = {
    parameters,
    method: method.type,
    status: 'done',
    ...numbers,
    warnings,
    diagnostics: {
      ...pricing.diagnostics,
      ...model.diagnostics,
      correlation: repair?.correlation,
      notices: problem.notices.length > 0 ? problem.notices : undefined,
      greeks: risk?.diagnostics,
      exerciseRegion,
    },
    decision,
    solved: solution?.solved,
  };
  // As JSON has it, with no −0 or undefined, so that a stored result equals a fresh one.
  return JSON.parse(JSON.stringify(result));
}

async function findAll(scenario: Scenario, executor: Executor, signal: AbortSignal): Promise<ScenarioResult> {
  const { wantedGreeks, budget } = scenario;
  const priceShare = wantedGreeks ? budgetShareOfPrice(wantedGreeks) : 1;
  const forPrice = { ...scenario, budget: budget && priceShare * budget };
  const price = (own: Scenario): Promise<Priced> => priceAlone(own, executor, signal);
  const solution = scenario.solve && (await solve(forPrice, scenario.solve, price));
  const priced = solution?.priced ?? (await price(forPrice));
  const { context, pricing } = priced;
  const [today, exerciseRegion] = await Promise.all([decideToday(context, pricing), findRegion(context, pricing)]);
  const forGreeks = context.with({ budget: budget && (1 - priceShare) * budget * SECOND });
  const risk = wantedGreeks && (await findGreeks(forGreeks, wantedGreeks, pricing, today));
  return resultOf(priced, { risk, decision: today.decision, exerciseRegion, solution });
}

/** Prices one scenario. Any failure becomes a `failed` result; only `signal` makes it reject. */
export async function priceScenario(
  scenario: Scenario,
  executor: Executor,
  signal: AbortSignal,
): Promise<ScenarioResult> {
  const { parameters, method } = scenario;
  signal.throwIfAborted();
  // Shards still waiting when the scenario ends are of no more use.
  const own = new AbortController();
  const abort = (): void => own.abort(signal.reason);
  setMaxListeners(0, signal, own.signal);
  signal.addEventListener('abort', abort);
  try {
    return await findAll(scenario, executor, own.signal);
  } catch (error) {
    signal.throwIfAborted();
    return unpriced(
      { parameters, method: method.type },
      'failed',
      error instanceof Error ? error.message : String(error),
    );
  } finally {
    signal.removeEventListener('abort', abort);
    own.abort();
  }
}
