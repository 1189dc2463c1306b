import { z } from 'zod';
import { refuse, StudyError } from '../errors.js';
import * as field from '../fields/fields.js';
import type { Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { difference, hull, weightedSum, type Range } from '../formulas/range.js';
import type { Model } from '../models/model.js';
import { basket } from './basket.js';
import type { Contract, ContractPaths, ContractSetup, Underlying, UnderlyingDefinition } from './contract.js';
import { customFields, resolveCustom } from './custom.js';
import { dateFields, resolveDates } from './dates.js';
import { max, min } from './extremes.js';
import { geometric } from './geometric.js';
import { timeAverage } from './time-average.js';
import { windowMax, windowRange } from './windows.js';

const UNDERLYINGS = [basket, max, min, geometric, timeAverage, windowMax, windowRange] as const;

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type UnderlyingFields = Intersection<(typeof UNDERLYINGS)[number]['fields']>;

const underlyingFields: UnderlyingFields = Object.assign({}, ...UNDERLYINGS.map(({ fields }) => fields));

export const contractSchema = z.strictObject({
  type: z.enum(['call', 'put', 'custom']),
  underlying: z.enum(UNDERLYINGS.map(({ name }) => name)).default('basket'),
  strike: z
    .union([field.amount, z.literal('floating')])
    .optional()
    .describe('A price, or "floating" for the current price.'),
  ...dateFields,
  knockOut: z
    .strictObject({ above: field.amount.optional(), below: field.amount.optional() })
    .optional()
    .describe('Worthless for good once the underlying reaches a level on one of the dates.'),
  ...underlyingFields,
  ...customFields,
});

/** A study's `contract`, validated and with defaults filled in. */
export type ContractSpec = z.output<typeof contractSchema>;

/** Refuses the fields that this kind of contract would ignore. */
function checkFields(spec: ContractSpec, definition: UnderlyingDefinition): void {
  const custom = spec.type === 'custom';
  const unused = new Map<string, string>();
  for (const key of Object.keys(underlyingFields)) {
    const takers = UNDERLYINGS.filter(({ fields }) => key in fields).map(({ name }) => name);
    if (!(key in definition.fields)) unused.set(key, `is only for underlying ${takers.join(' or ')}`);
    else if (custom && !spec.knockOut) unused.set(key, 'only sets what knockOut watches when the type is custom');
  }
  if (custom) unused.set('strike', 'belongs in the payoff when the type is custom');
  else for (const key of Object.keys(customFields)) unused.set(key, 'is only for type custom');
  if (custom && !spec.knockOut && spec.underlying !== 'basket') {
    unused.set('underlying', 'only sets what knockOut watches when the type is custom');
  }
  const issues = [...unused]
    .filter(([key]) => spec[key as keyof ContractSpec] !== undefined)
    .map(([key, reason]) => ({ path: ['contract', key], message: `${reason}; remove it` }));
  if (issues.length > 0) throw new StudyError(issues);

  if (!custom && spec.strike === undefined) refuse('contract.strike', 'is missing; give a number', 'missing');
  if (spec.strike === 'floating' && spec.underlying !== 'time-average' && spec.underlying !== 'window-max') {
    refuse('contract.strike', 'can only float for underlying time-average or window-max; give a number');
  }
  const { above, below } = spec.knockOut ?? { above: Infinity };
  if (above === undefined && below === undefined) refuse('contract.knockOut', 'is empty; give above, below or both');
  if ((below ?? -Infinity) >= (above ?? Infinity))
    refuse('contract.knockOut', 'leaves no price alive; put below under above');
}

function knockOut(update: Program, spec: ContractSpec, watched: Row, { block, timeline }: ContractSetup): Row {
  const { above = Infinity, below = -Infinity } = spec.knockOut ?? {};
  const alive = block.state(1);
  return update
    .with({ alive, watched, above, below, isDate: (step) => Number(timeline.isDate[step]) })
    .set(alive, 'if(isDate, alive * (watched < above) * (watched > below), alive)');
}

function attach(spec: ContractSpec, paying: Underlying, watching: Underlying, setup: ContractSetup): ContractPaths {
  const update = new Program(setup.block);
  const { value, current, dependence } = paying.attach(update, setup);
  const watched = spec.knockOut && watching !== paying ? watching.attach(update, setup).value : undefined;
  const alive = spec.knockOut && knockOut(update, spec, watched ?? value, setup);
  const strike = spec.strike === 'floating' ? (current as Row) : (spec.strike ?? 0);
  const moneyness = update.with({ value, strike }).keep(spec.type === 'put' ? 'strike - value' : 'value - strike');
  const reward = update
    .with({ moneyness, discount: setup.discount, alive: alive ?? 1 })
    .keep('max(moneyness, 0) * discount * alive');
  return { underlying: value, moneyness, reward, alive, update, dependence, watched };
}

/** The range of the payoff on the dates, where a knock-out keeps the underlying between its levels. */
function payoffRange(spec: ContractSpec, paying: Underlying, prices: readonly Range[], maturity: number): Range {
  const { above = Infinity, below = -Infinity } = (spec.type !== 'custom' && spec.knockOut) || {};
  const { low, high } = paying.range(prices, maturity);
  if (low >= above || high <= below) return hull(0);
  const value = hull(Math.max(low, below), Math.min(high, above));
  const strike = spec.strike === 'floating' ? weightedSum(paying.weights ?? [], prices) : hull(spec.strike ?? 0);
  return spec.type === 'put' ? difference(strike, value) : difference(value, strike);
}

function knockedOutToday({ knockOut }: ContractSpec, watched: Underlying, { market }: Model): string | undefined {
  const { above = Infinity, below = -Infinity } = knockOut ?? {};
  const { low: today } = watched.range(
    market.spots.map((spot) => hull(spot)),
    0,
  );
  if (today < above && today > below) return undefined;
  const barrier = today >= above ? `knockOut.above, ${above}` : `knockOut.below, ${below}`;
  return `The underlying stands at ${Number(today.toPrecision(7))} today, which has reached ${barrier}, so the option is already knocked out and worth 0.`;
}

export function resolveContract(spec: ContractSpec, model: Model): Contract {
  const definition = UNDERLYINGS.find(({ name }) => name === spec.underlying) as UnderlyingDefinition;
  checkFields(spec, definition);
  const watched = definition.resolve(spec, model);
  const paying = spec.type === 'custom' ? resolveCustom(spec, model) : watched;
  const history = spec.knockOut ? 'dates' : paying.history;
  const { dates, warnings } = resolveDates(spec, history);
  const whyWorthless = spec.knockOut && dates[0].time === 0 ? knockedOutToday(spec, watched, model) : undefined;
  return {
    dates,
    warnings,
    notices: [],
    whyWorthless,
    pathDependent: history !== 'none',
    averagesContinuously: watched.history === 'steps',
    hasOwnUnits: spec.type === 'custom',
    weights: paying.weights,
    discontinuity: spec.knockOut ? 'the contract has a knock-out' : paying.discontinuity,
    stateRows: watched.stateRows ?? 0,
    payoffRange: (prices, maturity) => (whyWorthless ? hull(0) : payoffRange(spec, paying, prices, maturity)),
    attach: (setup) => attach(spec, paying, watched, setup),
  };
}
