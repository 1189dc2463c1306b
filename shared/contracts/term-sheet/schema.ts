import { z } from 'zod';
import * as field from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import { schedule } from '../../fields/schedule.js';

export const PAYING_ACTIONS = ['pay', 'redeem', 'exercise', 'issuerCall'] as const;
export const ACTIONS = ['set', ...PAYING_ACTIONS] as const;

export type Action = (typeof ACTIONS)[number];

/** It may be an amount or a proportion, so `60%` is taken too. */
const number = z.number().min(-LIMITS.largestPrice).max(LIMITS.largestPrice);
const formula = z.union([number, z.string()]);
const named = <T extends z.ZodType>(value: T): z.ZodOptional<z.ZodRecord<z.ZodString, T>> =>
  z.record(z.string(), value).optional();

const event = z.strictObject({
  name: z.string().min(1).max(60).optional().describe('A label for the table of cash flows.'),
  dates: z
    .union([schedule, z.string()])
    .describe("A time, a list, a schedule's name, {from, to, step} or {from, to, count}."),
  when: formula.optional().describe('The event happens only where this is not 0.'),
  set: named(formula).describe('New values of the state. All are read before any is written.'),
  pay: formula.optional().describe('Pays the holder, and the contract goes on.'),
  redeem: formula.optional().describe('Pays the holder, and ends the contract.'),
  exercise: formula.optional().describe('The holder may take this, which uses one of the rights.'),
  issuerCall: formula.optional().describe('The issuer may pay this and end the contract.'),
  values: named(z.array(number).min(1).max(LIMITS.dates)).describe(
    "Numbers for the event's formulas, one for each date.",
  ),
  paidAfter: field.time.optional().describe('The payment is made this much later.'),
});

export const termSheetSchema = z.strictObject({
  type: z.literal('term-sheet'),
  constants: named(field.perAsset(number)).describe(
    'Numbers for the formulas: each one number, or one for each asset.',
  ),
  schedules: named(schedule).describe('Dates that events may name.'),
  define: named(formula).describe('Named formulas, evaluated where they are used.'),
  state: named(field.perAsset(number)).describe("Today's values of what the events set."),
  rights: field.count(1, LIMITS.rights).optional().describe('How often the holder may exercise; 1 by default.'),
  events: z.array(event).min(1).max(LIMITS.events).describe('Those of one date happen in this order.'),
});

export type TermSheetSpec = z.output<typeof termSheetSchema>;
export type EventSpec = z.output<typeof event>;
