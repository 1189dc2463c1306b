import { z } from 'zod';
import { refuse, StudyError } from '../../errors.js';
import * as field from '../../fields/fields.js';
import { basket } from './basket.js';
import { customFields } from './custom.js';
import { dateFields } from './dates.js';
import { max, min } from './extremes.js';
import { geometric } from './geometric.js';
import { timeAverage } from './time-average.js';
import type { UnderlyingDefinition } from './underlying.js';
import { windowMax, windowRange } from './windows.js';

const UNDERLYINGS = [basket, max, min, geometric, timeAverage, windowMax, windowRange] as const;

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type UnderlyingFields = Intersection<(typeof UNDERLYINGS)[number]['fields']>;

const underlyingFields: UnderlyingFields = Object.assign({}, ...UNDERLYINGS.map(({ fields }) => fields));

export const optionSchema = z.strictObject({
  type: z.enum(['call', 'put', 'custom']),
  underlying: z.enum(UNDERLYINGS.map(({ name }) => name)).default('basket'),
  strike: z
    .union([field.amount, z.literal('floating')])
    .optional()
    .describe('A price, or "floating" for the current price.'),
  ...dateFields,
  knockOut: z
    .strictObject({
      above: field.amount.optional(),
      below: field.amount.optional(),
      rebate: field.amount.min(0).optional().describe('Paid on the date of the knock-out.'),
    })
    .optional()
    .describe('The option ends once the underlying reaches a level on one of the dates.'),
  ...underlyingFields,
  ...customFields,
});

/** A call, a put or a custom payoff, validated and with defaults filled in. */
export type OptionSpec = z.output<typeof optionSchema>;

export function underlyingOf(spec: OptionSpec): UnderlyingDefinition {
  return UNDERLYINGS.find(({ name }) => name === spec.underlying) as UnderlyingDefinition;
}

/** Refuses the fields that this kind of contract would ignore. */
export function checkFields(spec: OptionSpec, definition: UnderlyingDefinition): void {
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
    .filter(([key]) => spec[key as keyof OptionSpec] !== undefined)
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
