// A model's inputs as tables. Each is laid out by its shape, so a model's new field needs no code here.
import type { Json } from '../../shared/fields/json.js';
import { rounded } from '../../shared/numerics/elementary.js';
import { formatParameter } from '../../shared/report/digits.js';
import type { Table } from '../../shared/report/summary.js';
import { isDocument, type Document } from '../../shared/study/document.js';

/** The heading of `check` gives the first two, and the names label the rows. */
const SHOWN_ELSEWHERE = ['type', 'assets', 'names'];

/** These come first, in the order of a market file. */
const LEADING = ['spot', 'volatility', 'dividend'];

/** A matrix with more columns than this would wrap on any terminal. */
const WIDEST_MATRIX = 20;

type List = readonly Json[];

const isList = (value: Json): value is List => Array.isArray(value);
const isCurve = (value: Json): value is Document => isDocument(value) && isList(value.times);
const isMatrix = (value: Json): value is readonly List[] => isList(value) && value.length > 0 && value.every(isList);

function format(value: Json): string {
  return isList(value) ? value.map(format).join(', ') : formatParameter(value);
}

/** A table whose first column labels the rows, and whose others hold numbers. */
function labelledTable(title: string | undefined, headings: readonly string[], rows: string[][]): Table {
  return { title, columns: headings.map((heading, i) => ({ heading, numeric: i > 0 })), rows };
}

/** A matrix with a row for each asset. */
export function matrixTable(title: string, names: readonly string[], cells: readonly (readonly string[])[]): Table {
  const isSquare = cells[0].length === names.length;
  const columns = isSquare ? names : cells[0].map((_, i) => String(i + 1));
  const rows = cells.map((row, i) => [names[i], ...row]);
  return labelledTable(title, ['asset', ...columns], rows);
}

/** Sorts inputs into single values, columns with an entry for each asset, and tables of their own. */
class MarketLayout {
  private readonly singles: string[][] = [];
  private readonly perAsset = new Map<string, string[]>();
  private readonly ownTables: Table[] = [];

  constructor(private readonly names: readonly string[]) {}

  add(field: string, value: Json | undefined): void {
    if (value === undefined) return;
    if (field === 'discreteDividends') return this.addDividends(value as readonly Document[]);
    if (isCurve(value) && isMatrix(value.volatilities ?? null)) return this.addSurface(field, value);
    if (isCurve(value)) return this.addCurve(field, value);
    if (isList(value)) return this.addList(field, value);
    if (!isDocument(value)) return void this.singles.push([field, format(value)]);
    for (const [key, inner] of Object.entries(value)) this.add(`${field}.${key}`, inner);
  }

  tables(): Table[] {
    const columns = [...this.perAsset.values()];
    const assetRows = this.names.map((name, i) => [name, ...columns.map((column) => column[i])]);
    return [
      ...(columns.length > 0 ? [labelledTable(undefined, ['asset', ...this.perAsset.keys()], assetRows)] : []),
      ...(this.singles.length > 0 ? [labelledTable(undefined, ['input', 'value'], this.singles)] : []),
      ...this.ownTables,
    ];
  }

  private addList(field: string, list: List): void {
    const hasRecords = list.some((entry) => isDocument(entry) && !isCurve(entry));
    if (hasRecords) return list.forEach((entry, i) => this.add(`${field}[${i}]`, entry));
    if (list.length !== this.names.length) return void this.singles.push([field, format(list)]);
    if (isMatrix(list)) return this.addMatrix(field, list);
    const cells = list.map((entry) => (isCurve(entry) ? 'see below' : format(entry)));
    this.perAsset.set(field, cells);
    list.forEach((entry, i) => {
      if (isCurve(entry)) this.add(`${field} of asset ${this.names[i]}`, entry);
    });
  }

  private addMatrix(field: string, matrix: readonly List[]): void {
    const [height, width] = [matrix.length, matrix[0].length];
    if (width > WIDEST_MATRIX) return void this.singles.push([field, `${height} × ${width}; --json gives it`]);
    const cells = matrix.map((row) => row.map(format));
    this.ownTables.push(matrixTable(field, this.names, cells));
  }

  private addDividends(dividends: readonly Document[]): void {
    const keys = ['time', 'amount', 'share'].filter((key) => dividends.some((dividend) => key in dividend));
    const rows = dividends.map(({ asset = 'all', ...own }) => [
      format(asset),
      ...keys.map((key) => (key in own ? format(own[key]) : '')),
    ]);
    const headings = keys.map((key) => (key === 'time' ? 'ex-date (years)' : key));
    if (rows.length > 0) this.ownTables.push(labelledTable('discreteDividends', ['asset', ...headings], rows));
  }

  /** Strikes go down, since there are usually more of them than expiries. */
  private addSurface(field: string, { times, strikes, moneyness, volatilities }: Document): void {
    const [levels, byTime] = [(strikes ?? moneyness) as List, volatilities as readonly List[]];
    if (byTime.length > WIDEST_MATRIX)
      return void this.singles.push([field, `${byTime.length} × ${levels.length}; --json gives it`]);
    const rows = levels.map((level, j) => [
      format(level),
      ...byTime.map((row) => (row[j] === null ? '' : format(row[j]))),
    ]);
    const expiries = (times as readonly number[]).map((time) => `${rounded(time)}Y`);
    this.ownTables.push(labelledTable(field, [strikes ? 'strike' : 'moneyness', ...expiries], rows));
  }

  /** A column for each list that has an entry for each time. Anything else, such as strikes, is a single value. */
  private addCurve(field: string, { times, ...rest }: Document): void {
    const columns = new Map([['times (years)', times as List]]);
    for (const [key, value] of Object.entries(rest)) {
      if (isList(value) && value.length === (times as List).length) columns.set(key, value);
      else this.singles.push([`${field}.${key}`, format(value)]);
    }
    const rows = (times as List).map((_, i) => [...columns.values()].map((column) => format(column[i])));
    this.ownTables.push(labelledTable(field, [...columns.keys()], rows));
  }
}

/** Every one of a validated model's `fields`. Assets that the user named get a row each, even where they are alike. */
export function marketTables(fields: Document, names: readonly string[], isNamed = false): Table[] {
  const layout = new MarketLayout(names);
  for (const field of new Set([...LEADING, ...Object.keys(fields)])) {
    if (SHOWN_ELSEWHERE.includes(field)) continue;
    const value = fields[field];
    const isRepeated = isNamed && LEADING.includes(field) && typeof value === 'number';
    layout.add(field, isRepeated ? names.map(() => value) : value);
  }
  return layout.tables();
}
