// What is said of a result, in the terminal and in the report alike.
import type { Estimate, ScenarioResult, StudyResult } from '../pricing/result.js';
import { americanNotes } from './american-notes.js';
import { cashFlowTables } from './cash-flows.js';
import { errorOf, formatEstimate, formatInterval, formatParameter, formatValue } from './digits.js';
import { layoutOf, sweptFields, type Entry } from './layout.js';
import type { Table } from './table.js';

export type { Table };

export interface Remark {
  readonly kind: 'error' | 'warning' | 'note';
  readonly text: string;
}

export interface Summary {
  /** The prices, then any cash flows and Greeks. */
  readonly tables: readonly Table[];
  readonly remarks: readonly Remark[];
}

const NONE = '–';

type Column<Row> = readonly [heading: string, numeric: boolean, cell: (row: Row) => string | null];

/** Columns that hold nothing are left out. */
function tableOf<Row>(rows: readonly Row[], all: readonly Column<Row>[], title?: string): Table {
  const used = all.filter(([, , cell]) => rows.some((row) => cell(row) !== null));
  return {
    title,
    columns: used.map(([heading, numeric]) => ({ heading, numeric })),
    rows: rows.map((row) => used.map(([, , cell]) => cell(row) ?? NONE)),
  };
}

const estimate = (value: Estimate | null | undefined): string | null => (value ? formatEstimate(value) : null);

function parameterColumns(entries: readonly Entry[]): Column<Entry>[] {
  const scenarios = entries.map(({ scenario }) => scenario);
  return sweptFields(scenarios).map((field) => [
    field,
    typeof scenarios[0].parameters[field] === 'number',
    ({ scenario }) => formatParameter(scenario.parameters[field] ?? null),
  ]);
}

const hasChoices = ({ diagnostics }: ScenarioResult): boolean =>
  diagnostics.cashFlows?.some(({ action }) => action === 'exercise' || action === 'issuerCall') ?? false;

function priceTable(entries: readonly Entry[]): Table {
  const value = (s: ScenarioResult, x: number | null): string | null =>
    x === null ? null : formatValue(x, errorOf(s));
  return tableOf(entries, [
    ...parameterColumns(entries),
    ['method', false, ({ series }) => series],
    ['price', true, ({ scenario }) => value(scenario, scenario.price) ?? scenario.status],
    ['95% interval', true, ({ scenario }) => scenario.interval && formatInterval(scenario.interval)],
    ['lower bound', true, ({ scenario }) => estimate(scenario.lower)],
    ['upper bound', true, ({ scenario }) => estimate(scenario.upper)],
    ['european', true, ({ scenario }) => estimate(scenario.european)],
    [
      'without choices',
      true,
      ({ scenario }) => (hasChoices(scenario) ? estimate(scenario.diagnostics.withoutChoices) : null),
    ],
    ['expected life', true, ({ scenario }) => scenario.diagnostics.expectedLife?.toFixed(2) ?? null],
    ['direct (no bound)', true, ({ scenario }) => value(scenario, scenario.direct)],
  ]);
}

function greekTables(entries: readonly Entry[]): Table[] {
  const rows = entries.flatMap((entry) => {
    const { greeks } = entry.scenario;
    return (greeks?.delta ?? []).map((delta, i) => ({
      ...entry,
      asset: greeks?.names?.[i] ?? String(i + 1),
      delta,
      vega: greeks?.vega[i],
      rho: i === 0 ? formatEstimate(greeks?.rho as Estimate) : '',
    }));
  });
  if (rows.length === 0) return [];
  const several = rows.some(({ series }) => series !== rows[0].series);
  const columns: Column<(typeof rows)[number]>[] = [
    ...parameterColumns(entries),
    ['method', false, ({ series }) => (several ? series : null)],
    ['asset', false, ({ asset }) => asset],
    ['delta', true, ({ delta }) => estimate(delta)],
    ['vega', true, ({ vega }) => estimate(vega)],
    ['rho', true, ({ rho }) => rho],
  ];
  return [tableOf(rows, columns, 'Greeks, per unit change')];
}

/** Each distinct text once, with the scenarios that it is about unless that is all of them. */
function gather(
  entries: readonly Entry[],
  kind: Remark['kind'],
  textsOf: (scenario: ScenarioResult) => readonly string[],
): Remark[] {
  const about = new Map<string, Entry[]>();
  for (const entry of entries) {
    for (const text of textsOf(entry.scenario)) {
      if (!about.has(text)) about.set(text, []);
      about.get(text)?.push(entry);
    }
  }
  return [...about].map(([text, some]) => {
    if (some.length === entries.length) return { kind, text };
    const more = some.length > 3 ? `; and ${some.length - 3} more` : '';
    const labels = some.slice(0, 3).map(({ label }) => label);
    return { kind, text: `${text} [${labels.join('; ')}${more}]` };
  });
}

const NOTES: readonly (readonly [applies: (scenario: ScenarioResult) => unknown, text: string])[] = [
  [
    ({ direct }) => direct !== null,
    'A direct value comes from the method’s own sample or grid. It bounds nothing: the true price may lie on either side.',
  ],
  [
    ({ lower, interval }) => lower && !interval,
    'A method without an upper bound gives no interval, and nothing shows how near its price is to the true one.',
  ],
  [({ lower }) => lower?.stdError, '± is one standard error.'],
];

export function summarize(scenarios: readonly ScenarioResult[]): Summary {
  const { entries } = layoutOf(scenarios);
  const notes = NOTES.filter(([applies]) => scenarios.some(applies)).map(([, text]) => text);
  return {
    tables: [priceTable(entries), ...cashFlowTables(entries), ...greekTables(entries)],
    remarks: [
      ...gather(entries, 'error', ({ error }) => (error === undefined ? [] : [error])),
      ...gather(entries, 'warning', ({ warnings }) => warnings),
      ...[...americanNotes(scenarios), ...notes].map((text) => ({ kind: 'note' as const, text })),
    ],
  };
}

/** As in `1 scenario` or `10,000 scenarios`. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** As in `9 scenarios in 4.2 s`, or `8 of 9 scenarios priced in 4.2 s`. */
export function describeRun({ scenarios, run }: StudyResult): string {
  const done = scenarios.filter(({ status }) => status === 'done').length;
  const all = counted(scenarios.length, 'scenario');
  return `${done < scenarios.length ? `${done} of ${all} priced` : all} in ${run.seconds.toFixed(run.seconds < 1 ? 2 : 1)} s`;
}
