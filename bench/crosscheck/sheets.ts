// What random term sheets have in common: their dates, their order of events, and their form in a study.
import type { Setting } from './markets.js';
import type { Random } from './random.js';
import { print, type Formula } from './reference/formula.js';
import { PAYING_ACTIONS, type Dates, type SheetEvent, type SheetTerms } from './reference/sheet-terms.js';

export type Chooser = 'holder' | 'issuer';

export function drawAnyChoosers(random: Random): readonly Chooser[] {
  return random.pick([[], ['holder'], ['issuer'], ['holder', 'issuer']]);
}

/** For one and two assets. Each date costs the reference a convolution for each state. */
const MOST_PERIODS = [12, 5];

export function drawPeriodCount(random: Random, { assets, mostDates = Infinity }: Setting): number {
  return random.integer(3, Math.min(mostDates, MOST_PERIODS[assets - 1]));
}

/** The ends of periods `first` to `last`, in any of the ways to write them. Period 0 ends today. */
export function drawDates(random: Random, period: number, first: number, last: number): Dates {
  const [from, to, count] = [first * period, last * period, last - first + 1];
  if (count === 1) return from;
  const list = Array.from({ length: count }, (_, i) => (first + i) * period);
  return random.pick([{ from, to, count }, { from, to, step: period }, list]);
}

/** Sometimes a delay, long enough for a price to show whether it was discounted. */
export function drawDelay(random: Random): Pick<SheetEvent, 'paidAfter'> {
  return random.chance(0.25) ? { paidAfter: random.between(0.1, 1) } : {};
}

const printed = (formula: Formula): string | number => (typeof formula === 'number' ? formula : print(formula));

function printEach(formulas: Readonly<Record<string, Formula>>): Record<string, string | number> {
  return Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [name, printed(formula)]));
}

function printEvent(event: SheetEvent): object {
  const formulas = (['when', ...PAYING_ACTIONS] as const).flatMap((field) =>
    event[field] === undefined ? [] : [[field, printed(event[field])]],
  );
  return { ...event, ...Object.fromEntries(formulas), ...(event.set && { set: printEach(event.set) }) };
}

/** The sheet as a study's `contract`. */
export function printSheet(sheet: SheetTerms): object {
  return { ...sheet, ...(sheet.define && { define: printEach(sheet.define) }), events: sheet.events.map(printEvent) };
}
