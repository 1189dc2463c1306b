// Bounds a term sheet's state and payments, by going through its events with ranges in place of numbers.
import { List, type Value } from '../../formulas/evaluate.js';
import { asRange, hull, outcomesOf, rangeAlgebra, type Range } from '../../formulas/range.js';
import { tabulate } from '../../numerics/elementary.js';
import { evaluateIn, mapValues, type Occurrence, type Sheet, type SheetEvent, type SheetFormula } from './sheet.js';

export interface SheetRanges {
  /** All that each of the state's numbers may ever be. */
  readonly state: Readonly<Record<string, readonly Range[]>>;
  /** The most that one path's payments may come to, whatever their signs. */
  readonly turnover: number;
  /** Whether the holder may have to pay without choosing to. */
  readonly mayOwe: boolean;
}

const itemOf = (value: Value<Range>, i: number): Range => asRange(value instanceof List ? value.at(i) : value);

/** Evaluates a sheet's formulas over ranges of prices and of its state, which starts as today's. */
export class RangeReader {
  readonly state: Record<string, Range[]>;
  private readonly algebra;

  constructor(
    private readonly sheet: Sheet,
    prices: readonly Range[],
  ) {
    this.state = mapValues(sheet.state, (value) => [value].flat().map((number) => hull(number)));
    const t = hull(0, sheet.dates[sheet.dates.length - 1].time);
    this.algebra = rangeAlgebra(new Map<string, Value<Range>>(Object.entries({ S: List.of(prices), t })));
  }

  /** The range of each of a formula's first `length` values. */
  read({ event, index }: Occurrence, formula: Pick<SheetFormula, 'expression' | 'definitions'>, length = 1): Range[] {
    const state = mapValues(this.state, (ranges, name) =>
      typeof this.sheet.state[name] === 'number' ? ranges[0] : List.of(ranges),
    );
    const values = mapValues(event.values, (numbers) => hull(numbers[index]));
    const value = evaluateIn<Range>(this.algebra, this.sheet, { ...state, ...values }, formula);
    return tabulate(length, (i) => itemOf(value, i));
  }

  mayHappen(occurrence: Occurrence): boolean {
    const { when } = occurrence.event;
    return !when || outcomesOf(this.read(occurrence, when)[0]).mayHold;
  }

  /** Widens the state by what an event may set, and says whether that changed it. */
  widen(occurrence: Occurrence): boolean {
    const news = mapValues(occurrence.event.sets, (formula, name) =>
      this.read(occurrence, formula, this.state[name].length),
    );
    let hasChanged = false;
    for (const [name, ranges] of Object.entries(news)) {
      const old = this.state[name];
      hasChanged ||= ranges.some(({ low, high }, i) => low < old[i].low || high > old[i].high);
      this.state[name] = ranges.map((range, i) => hull(range, old[i]));
    }
    return hasChanged;
  }
}

/** The amounts of the events that are `leftOut` count as 0. */
export function rangesOf(sheet: Sheet, prices: readonly Range[], leftOut: readonly SheetEvent[] = []): SheetRanges {
  const reader = new RangeReader(sheet, prices);
  // A daily event mostly finds the state as it left it, and then has nothing new to show.
  const known = new Map<SheetEvent, Range>();
  function amountOf(occurrence: Occurrence): Range {
    const { event } = occurrence;
    const mayHappen = reader.mayHappen(occurrence);
    const counts = mayHappen && !leftOut.includes(event);
    const amount = counts && event.amount ? reader.read(occurrence, event.amount)[0] : hull(0);
    if (mayHappen && reader.widen(occurrence)) known.clear();
    else if (Object.keys(event.values).length === 0) known.set(event, amount);
    return amount;
  }

  const largest = { pay: 0, exercise: 0, ending: 0 };
  let mayOwe = false;
  for (const occurrence of sheet.dates.flatMap(({ occurrences }) => occurrences)) {
    const { action } = occurrence.event;
    const { low, high } = known.get(occurrence.event) ?? amountOf(occurrence);
    if (action === 'exercise') largest.exercise = Math.max(largest.exercise, high);
    else if (action === 'pay') largest.pay += Math.max(high, -low);
    else largest.ending = Math.max(largest.ending, high, -low);
    mayOwe ||= action !== 'exercise' && low < 0;
  }
  const chosen = (sheet.rights - 1) * largest.exercise || 0;
  return { state: reader.state, turnover: largest.pay + chosen + Math.max(largest.exercise, largest.ending), mayOwe };
}
