// A term sheet's cash flows in the terminal and the report.
import type { CashFlow } from '../methods/findings.js';
import { sum } from '../numerics/elementary.js';
import { errorOf, formatValue } from './digits.js';
import type { Entry } from './layout.js';
import type { Table } from './table.js';

/** Beyond these, tables would bury the prices; the JSON and the CSV hold every line. */
const MOST = { scenarios: 3, lines: 60 };

export const formatYears = (years: number): string => String(Number(years.toFixed(4)));

const formatChance = (probability: number): string => `${(100 * probability).toFixed(2)}%`;

/** One line for each event, whose chance is then the number of times that it is expected to happen. */
function byEvent(flows: readonly CashFlow[]): (CashFlow & { last: number })[] {
  const events = new Map<string, CashFlow[]>();
  for (const flow of flows) {
    const key = `${flow.action}/${flow.name}`;
    events.set(key, [...(events.get(key) ?? []), flow]);
  }
  return [...events.values()].map((own) => ({
    ...own[0],
    last: own[own.length - 1].time,
    probability: sum(own.map(({ probability }) => probability)),
    value: sum(own.map(({ value }) => value)),
  }));
}

function tableOf({ scenario, label }: Entry, isOneOfMany: boolean): Table {
  const flows = scenario.diagnostics.cashFlows ?? [];
  const value = (amount: number): string => formatValue(amount, errorOf(scenario));
  const isLong = flows.length > MOST.lines;
  const lines = isLong
    ? byEvent(flows).map((own) => [
        `${formatYears(own.time)} to ${formatYears(own.last)}`,
        own.name,
        own.probability.toFixed(4),
        value(own.value),
      ])
    : flows.map((own) => [formatYears(own.time), own.name, formatChance(own.probability), value(own.value)]);
  const headings = ['years', 'event', isLong ? 'times expected' : 'probability', 'value today'];
  return {
    title: `Cash flows${isOneOfMany ? ` (${label})` : ''}`,
    columns: headings.map((heading) => ({ heading, numeric: heading !== 'event' })),
    rows: [...lines, ['', 'total', '', value(sum(flows.map((own) => own.value)))]],
  };
}

export function cashFlowTables(entries: readonly Entry[]): Table[] {
  const sheets = entries.filter(({ scenario }) => scenario.diagnostics.cashFlows);
  return sheets.length > MOST.scenarios ? [] : sheets.map((entry) => tableOf(entry, entries.length > 1));
}
