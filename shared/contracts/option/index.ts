// Calls, puts and custom payoffs: one right to exercise, for a payoff that is floored at zero.
import type { Operand, Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { difference, hull, weightedSum, type Range } from '../../formulas/range.js';
import type { Model } from '../../models/model.js';
import type { Contract, ContractPaths, ContractSetup } from '../contract.js';
import { resolveCustom } from './custom.js';
import { resolveDates } from './dates.js';
import { edgesOfKnockOut, edgesOfPayoff } from './edges.js';
import { checkFields, underlyingOf, type OptionSpec } from './schema.js';
import type { Underlying } from './underlying.js';

function knockOut(
  update: Program,
  spec: OptionSpec,
  watched: Row,
  setup: ContractSetup,
): { alive: Row; rebate: Operand } {
  const { above = Infinity, below = -Infinity, rebate = 0 } = spec.knockOut ?? {};
  const { block, timeline, discount } = setup;
  const alive = block.state(1);
  const now = update
    .with({ alive, watched, above, below, rebate, discount, isDate: (step) => Number(timeline.isDate[step]) })
    .define({ survives: 'if(isDate, alive * (watched < above) * (watched > below), alive)' });
  const paid = rebate === 0 ? 0 : now.keep('(alive - survives) * rebate * discount');
  return { alive: now.set(alive, 'survives'), rebate: paid };
}

function attach(spec: OptionSpec, paying: Underlying, watching: Underlying, setup: ContractSetup): ContractPaths {
  const { block, timeline, discount } = setup;
  const update = new Program(block);
  const { value, current, dependence } = paying.attach(update, setup);
  const apart = spec.knockOut && watching !== paying ? watching.attach(update, setup) : undefined;
  const watched = apart?.value;
  const { alive, rebate = 0 } = spec.knockOut ? knockOut(update, spec, watched ?? value, setup) : {};
  const strike = spec.strike === 'floating' ? (current as Row) : (spec.strike ?? 0);
  const moneyness = update.with({ value, strike }).keep(spec.type === 'put' ? 'strike - value' : 'value - strike');
  const reward = update.with({ moneyness, discount, alive: alive ?? 1 }).keep('max(moneyness, 0) * discount * alive');
  const chooses = timeline.canExercise.map((allowed, step) => allowed && step > 0);
  return {
    update,
    settles: chooses.map((isOpen, step) => isOpen || (alive !== undefined && timeline.isDate[step])),
    chooses,
    paid: rebate,
    // Nothing later is negative, so exercising for nothing is never better than waiting.
    choices: [{ side: 'holder', amount: reward, least: (step) => (chooses[step] ? 0 : Infinity), thenPaid: 0 }],
    alive,
    option: { underlying: value, moneyness, reward, alive },
    dependence,
    edges: [
      ...edgesOfKnockOut(spec, apart?.dependence ?? dependence, setup),
      ...edgesOfPayoff(dependence, setup.prices.length, timeline),
    ],
    watched,
  };
}

/** The range of the payoff on the dates, where a knock-out keeps the underlying between its levels. */
function payoffRange(spec: OptionSpec, paying: Underlying, prices: readonly Range[], maturity: number): Range {
  const { above = Infinity, below = -Infinity } = (spec.type !== 'custom' && spec.knockOut) || {};
  const { low, high } = paying.range(prices, maturity);
  if (low >= above || high <= below) return hull(0);
  const value = hull(Math.max(low, below), Math.min(high, above));
  const strike = spec.strike === 'floating' ? weightedSum(paying.weights ?? [], prices) : hull(spec.strike ?? 0);
  return spec.type === 'put' ? difference(strike, value) : difference(value, strike);
}

function knockedOutToday({ knockOut }: OptionSpec, watched: Underlying, { market }: Model): string | undefined {
  const { above = Infinity, below = -Infinity, rebate } = knockOut ?? {};
  const { low: today } = watched.range(
    market.spots.map((spot) => hull(spot)),
    0,
  );
  if (today < above && today > below) return undefined;
  const barrier = today >= above ? `knockOut.above, ${above}` : `knockOut.below, ${below}`;
  return `The underlying stands at ${Number(today.toPrecision(7))} today, which has reached ${barrier}, so the option is already knocked out and worth ${rebate ? 'its rebate' : 0}.`;
}

export function resolveOption(spec: OptionSpec, model: Model): Contract {
  const definition = underlyingOf(spec);
  checkFields(spec, definition);
  const watched = definition.resolve(spec, model);
  const paying = spec.type === 'custom' ? resolveCustom(spec, model) : watched;
  const history = spec.knockOut ? 'dates' : paying.history;
  const { dates, warnings, notices } = resolveDates(spec, history);
  const rebate = spec.knockOut?.rebate ?? 0;
  const hasEnded = spec.knockOut && dates[0].time === 0 ? knockedOutToday(spec, watched, model) : undefined;
  const whyWorthless = rebate === 0 ? hasEnded : undefined;
  return {
    dates,
    fixings: watched.fixings,
    rights: 1,
    leastValue: 0,
    whyNotOnePayment: rebate > 0 ? 'has a rebate' : undefined,
    cashFlowLines: [],
    warnings: hasEnded && rebate > 0 ? [...warnings, hasEnded] : warnings,
    notices: [...notices, ...(watched.notices ?? [])],
    whyWorthless,
    pathDependent: history !== 'none',
    averagesContinuously: watched.history === 'steps',
    hasOwnUnits: spec.type === 'custom',
    weights: paying.weights,
    discontinuity: spec.knockOut ? 'the contract has a knock-out' : paying.discontinuity,
    stateRows: watched.stateRows ?? 0,
    payoffRange(prices, maturity) {
      const payoff = whyWorthless ? hull(0) : payoffRange(spec, paying, prices, maturity);
      return rebate > 0 ? hull(payoff, rebate) : payoff;
    },
    attach: (setup) => attach(spec, paying, watched, setup),
  };
}
