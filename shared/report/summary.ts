// What is said of a result, in the terminal and in the report alike.
import type { ScenarioResult, StudyResult } from '../pricing/result.js';
import { americanNotes } from './american-notes.js';
import { cashFlowTables } from './cash-flows.js';
import { estimate, parameterColumns, tableOf, type Column } from './columns.js';
import { errorOf, formatInterval, formatValue } from './digits.js';
import { layoutOf, type Entry } from './layout.js';
import { decisionTables, greekTables } from './risk-tables.js';
import type { Table } from './table.js';

export type { Table };

export interface Remark {
  readonly kind: 'error' | 'warning' | 'note';
  readonly text: string;
}

export interface Summary {
  /** The prices, then any cash flows, Greeks and decisions. */
  readonly tables: readonly Table[];
  readonly remarks: readonly Remark[];
}

const hasChoices = ({ diagnostics }: ScenarioResult): boolean =>
  diagnostics.cashFlows?.some(({ action }) => action === 'exercise' || action === 'issuerCall') ?? false;

function solvedColumns(entries: readonly Entry[]): Column<Entry>[] {
  const fields = new Set(entries.flatMap(({ scenario }) => scenario.solved?.field ?? []));
  return [
    [
      fields.size === 1 ? `solved ${[...fields][0]}` : 'solved',
      true,
      ({ scenario: { solved } }) =>
        solved ? formatValue(solved.value, (solved.interval[1] - solved.interval[0]) / 4) : null,
    ],
    ['its 95% interval', true, ({ scenario: { solved } }) => (solved ? formatInterval(solved.interval) : null)],
  ];
}

function priceTable(entries: readonly Entry[]): Table {
  const value = (s: ScenarioResult, x: number | null): string | null =>
    x === null ? null : formatValue(x, errorOf(s));
  return tableOf(entries, [
    ...parameterColumns(entries),
    ['method', false, ({ series }) => series],
    ...solvedColumns(entries),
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
    tables: [priceTable(entries), ...cashFlowTables(entries), ...greekTables(entries), ...decisionTables(entries)],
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
