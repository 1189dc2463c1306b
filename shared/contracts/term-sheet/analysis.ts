// Reads a term sheet for what its value depends on: combinations of prices, flags and triggers.
import { List, type Value } from '../../formulas/evaluate.js';
import { COMPARISONS, FormulaError, type Expression } from '../../formulas/parse.js';
import { marginsIn } from '../comparisons.js';
import { driversOfValue, GIVES_A_LIST, mergeDrivers, UNKNOWN, type Drivers, type Shape } from '../drivers.js';
import { readFormula } from '../read-formula.js';
import { evaluateIn, formulasOf, mapValues, type Sheet, type SheetEvent, type SheetFormula } from './sheet.js';

/** A comparison of prices with a level. */
export interface Trigger {
  readonly event: SheetEvent;
  /** Its left side less its right. */
  readonly margin: SheetFormula;
}

/** What one formula depends on, and whether it gives a value for each asset. */
function analyse(sheet: Sheet, event: SheetEvent, formula: SheetFormula): Drivers & { isList: boolean } {
  const unknown = (value: unknown): Value<Shape> =>
    Array.isArray(value) ? new List(sheet.assets, () => UNKNOWN) : UNKNOWN;
  const names = { ...mapValues(sheet.state, unknown), ...mapValues(event.values, () => UNKNOWN) };
  return driversOfValue(sheet.assets, (algebra) => evaluateIn(algebra, sheet, names, formula));
}

/** A fault inside a definition has its column there, not in the formula that uses it. */
function checked(sheet: Sheet, event: SheetEvent, formula: SheetFormula, mayBeList: boolean): Drivers {
  return readFormula(formula.source, formula.path, () => {
    try {
      const found = analyse(sheet, event, formula);
      if (!found.isList || mayBeList) return found;
    } catch (error) {
      const faulty = Object.keys(formula.definitions).find((name) => !isSound(sheet, event, formula, name));
      throw faulty && error instanceof FormulaError
        ? new FormulaError(1, `in contract.define.${faulty}, ${error.message}`)
        : error;
    }
    throw new FormulaError(1, GIVES_A_LIST);
  });
}

/** Whether a formula's definitions evaluate, up to and including one of them. */
function isSound(sheet: Sheet, event: SheetEvent, formula: SheetFormula, name: string): boolean {
  const entries = Object.entries(formula.definitions);
  const definitions = Object.fromEntries(
    entries.slice(
      0,
      entries.findIndex(([own]) => own === name),
    ),
  );
  try {
    return Boolean(analyse(sheet, event, { ...formula, definitions, expression: formula.definitions[name] }));
  } catch {
    return false;
  }
}

/** Checks every formula, and gives the combinations of prices that they depend on. */
export function driversOfSheet(sheet: Sheet): Drivers {
  return mergeDrivers(
    sheet.events.flatMap((event) => [
      ...[event.when, event.amount].flatMap((formula) => (formula ? [checked(sheet, event, formula, false)] : [])),
      ...Object.entries(event.sets).map(([name, formula]) =>
        checked(sheet, event, formula, Array.isArray(sheet.state[name])),
      ),
    ]),
  );
}

/** The few numbers that an expression can give besides the state's own old value; nothing if they may be many. */
function outcomesOf(expression: Expression, state: string): number[] | undefined {
  if (expression.kind === 'number') return [expression.value];
  if (expression.kind !== 'call') return expression.name === state ? [] : undefined;
  const { name, operands } = expression;
  if (COMPARISONS.includes(name)) return [0, 1];
  if (!['if', 'max', 'min', '*'].includes(name)) return undefined;
  const parts = operands.slice(name === 'if' ? 1 : 0).map((operand) => outcomesOf(operand, state));
  const all = parts.includes(undefined) ? undefined : (parts.flat() as number[]);
  return name === '*' && all?.some((value) => value !== 0 && value !== 1) ? undefined : all;
}

/** How many values a state can take, as far as its formulas plainly show. A flag has two. */
export function countValues({ state, events }: Sheet, name: string): number {
  const setting = events.filter(({ sets, times }) => Object.hasOwn(sets, name) && times.length > 0);
  const outcomes = setting.map(({ sets }) => outcomesOf(sets[name].expression, name));
  return outcomes.includes(undefined) ? Infinity : new Set([state[name], ...outcomes].flat()).size;
}

const withoutColumns = (expression: Expression): string =>
  JSON.stringify(expression, (key, value) => (key === 'column' ? undefined : value));

/** The distinct comparisons that give one value and depend on prices. */
export function triggersOf(sheet: Sheet): Trigger[] {
  const triggers = new Map<string, Trigger>();
  for (const event of sheet.events.filter(({ times }) => times.length > 0)) {
    for (const formula of formulasOf(event)) {
      for (const expression of [formula.expression, ...Object.values(formula.definitions)].flatMap(marginsIn)) {
        const margin = { ...formula, expression };
        const key = JSON.stringify([withoutColumns(margin.expression), event.times, event.values]);
        if (triggers.has(key)) continue;
        const { isList, drivers, hasTooMany } = analyse(sheet, event, margin);
        if (!isList && (drivers.length > 0 || hasTooMany)) triggers.set(key, { event, margin });
      }
    }
  }
  return [...triggers.values()];
}
