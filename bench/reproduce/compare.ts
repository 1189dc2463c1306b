// Lays our results out beside a paper's figures.
import type { Json } from '../../shared/fields/json.js';
import { sum } from '../../shared/numerics/elementary.js';
import type { ScenarioResult } from '../../shared/pricing/result.js';
import type { Paper } from './tables.js';

type Field = NonNullable<Paper['columns'][number]['ours']>;

function valueOf(result: ScenarioResult, field: Field): number {
  const found = result[field];
  return typeof found === 'number' ? found : (found?.value ?? NaN);
}

/** Our figure, with one decimal more than the paper's. */
function ourFigure(result: ScenarioResult, field: Field, theirs: string): string {
  const found = result[field];
  if (found === null) return result.status === 'done' ? 'none' : result.status;
  const decimals = (/\.(\d+)/.exec(theirs)?.[1].length ?? 2) + 1;
  const error = typeof found === 'number' ? '' : ` (${found.stdError.toFixed(decimals)})`;
  return valueOf(result, field).toFixed(decimals) + error;
}

function showParameter(value: Json): string {
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(4)));
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function align(columns: readonly string[][]): string[] {
  const widths = columns.map((cells) => Math.max(...cells.map((cell) => cell.length)));
  return columns[0].map((_, row) => columns.map((cells, i) => cells[row].padStart(widths[i])).join('  '));
}

/** One line for the headings and one for each scenario. */
export function sideBySide({ columns, rows }: Paper, results: readonly ScenarioResult[]): string[] {
  const swept = Object.keys(results[0].parameters).map((field) => [
    field.replace(/^(model|contract|method)\./, ''),
    ...results.map(({ parameters }) => showParameter(parameters[field])),
  ]);
  const figures = columns.flatMap(({ heading, ours }, column) => [
    ['|', ...rows.map(() => '|')],
    [heading, ...rows.map((row) => row[column])],
    ...(ours ? [[`our ${ours}`, ...results.map((result, i) => ourFigure(result, ours, rows[i][column]))]] : []),
  ]);
  return align([...swept, ...figures]);
}

/** One line for each column that we have a figure for: how far ours lie from the paper's. */
export function distances({ columns, rows }: Paper, results: readonly ScenarioResult[]): string[] {
  const signed = (x: number, decimals: number): string => (x < 0 ? '' : '+') + x.toFixed(decimals);
  return columns.flatMap(({ heading, ours }, column) => {
    const pairs = results
      .map((result, i) => ({ theirs: parseFloat(rows[i][column]), own: ours ? valueOf(result, ours) : NaN }))
      .filter(({ theirs, own }) => Number.isFinite(theirs + own));
    if (pairs.length === 0) return [];
    const differences = pairs.map(({ theirs, own }) => own - theirs);
    const share = (100 * sum(differences)) / sum(pairs.map(({ theirs }) => theirs));
    const largest = differences.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    return [`our ${ours} less ${heading}: ${signed(share, 2)}% over all rows, ${signed(largest, 3)} at most`];
  });
}
