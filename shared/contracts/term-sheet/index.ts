// A contract written as events on dates: what they set, pay, and let the holder or the issuer choose.
import { refuse } from '../../errors.js';
import { COMPARISONS, partsOf } from '../../formulas/parse.js';
import { hull } from '../../formulas/range.js';
import type { Model } from '../../models/model.js';
import { sum, tabulate } from '../../numerics/elementary.js';
import type { CashFlowLine, Contract } from '../contract.js';
import { driversOfSheet } from './analysis.js';
import { analysisOf, dependenceOf, edgesOf, type Analysis } from './dependence.js';
import { memoryOf, movesWith } from './memory.js';
import { PathState } from './path-state.js';
import { SheetPaths } from './paths.js';
import { rangesOf } from './ranges.js';
import { readSheet } from './read.js';
import type { TermSheetSpec } from './schema.js';
import { formulasOf, isChoice, type Sheet } from './sheet.js';
import { slotsOf } from './slots.js';
import { unusedNames } from './usage.js';

function cashFlowLinesOf({ dates }: Sheet): CashFlowLine[] {
  return dates.flatMap(({ time, occurrences }) =>
    occurrences.flatMap(({ event: { name, action } }) => (action === 'set' ? [] : [{ name, action, time }])),
  );
}

function hasJumps({ events }: Sheet): boolean {
  const expressions = events
    .flatMap(formulasOf)
    .flatMap(({ expression, definitions }) => [expression, ...Object.values(definitions)]);
  const isCondition = (name: string): boolean => name === 'if' || COMPARISONS.includes(name);
  return (
    events.some(({ when }) => when) ||
    expressions.flatMap(partsOf).some((part) => part.kind === 'call' && isCondition(part.name))
  );
}

export function resolveTermSheet(spec: TermSheetSpec, model: Model): Contract {
  const notices: string[] = [];
  const sheet = readSheet(spec, model.assets, notices);
  const drivers = driversOfSheet(sheet);
  const delayed = sheet.events.find(({ paidAfter }) => paidAfter > 0);
  if (delayed && model.hasRandomRate) {
    refuse(
      [...delayed.path, 'paidAfter'],
      'needs a known rate; set the amount in the state, and pay that on the later date',
    );
  }
  const anyPrices = tabulate(model.assets, () => hull(model.proportional ? 0 : -Infinity, Infinity));
  // Where the holder never owes, waiting is worth at least 0, and so no less than exercising for 0 or less.
  const leastValue = rangesOf(sheet, anyPrices).mayOwe ? -Infinity : 0;
  const slots = slotsOf(sheet);
  const memory = memoryOf(sheet);
  const remembering = sheet.events.filter(({ amount }) => amount && movesWith(amount, memory));
  let analysis: Analysis | undefined;
  return {
    dates: sheet.dates.map(({ time, occurrences }) => ({
      time,
      canExercise: occurrences.some(({ event }) => isChoice(event)),
    })),
    rights: sheet.rights,
    leastValue,
    whyNotOnePayment: 'is a term sheet',
    cashFlowLines: cashFlowLinesOf(sheet),
    pathDependent: true,
    averagesContinuously: false,
    hasOwnUnits: true,
    discontinuity: hasJumps(sheet) ? 'the term sheet has a condition' : undefined,
    stateRows: sum(Object.values(sheet.state).map((value) => [value].flat().length)),
    warnings: [],
    notices: [...new Set([...notices, ...unusedNames(spec, sheet)])],
    payoffRange: (prices) => hull(0, rangesOf(sheet, prices).turnover),
    rangeWithoutMemory:
      remembering.length > 0 ? (prices) => hull(0, rangesOf(sheet, prices, remembering).turnover) : undefined,
    attach(setup) {
      analysis ??= analysisOf(sheet, drivers);
      const state = new PathState(sheet, setup);
      const paths = new SheetPaths(sheet, slots, state, setup).finish(leastValue);
      const dependence = dependenceOf(sheet, analysis, state, setup.timeline);
      return { ...paths, dependence, edges: edgesOf(analysis, state) };
    },
  };
}

/** The same sheet if nobody ever uses a right; nothing if it would then pay nothing. */
export function withoutChoices(spec: TermSheetSpec, { cashFlowLines }: Contract): TermSheetSpec | undefined {
  if (!cashFlowLines.some(({ action }) => action === 'pay' || action === 'redeem')) return undefined;
  const events = spec.events.filter(({ exercise, issuerCall }) => exercise === undefined && issuerCall === undefined);
  return { ...spec, events, rights: undefined };
}
