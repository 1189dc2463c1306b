// The tables of Greeks, and of the decision today.
import type { TodaysDecision } from '../methods/findings.js';
import { estimate, parameterColumns, tableOf, type Column } from './columns.js';
import { formatEstimate } from './digits.js';
import { figuresIn, isOfPair, labelsOf, type GreekFigure } from './greek-figures.js';
import type { Entry } from './layout.js';
import type { Table } from './table.js';

/** The columns that tell scenarios apart. */
function scenarioColumns(entries: readonly Entry[], rows: readonly Entry[]): Column<Entry>[] {
  const several = rows.some(({ series }) => series !== rows[0].series);
  return [...parameterColumns(entries), ['method', false, ({ series }) => (several ? series : null)]];
}

/** Where a figure stands in a table: its row's labels, by heading, and its column's heading. */
type Placement = (
  figure: GreekFigure,
  labels: readonly string[],
  entry: Entry,
) => { readonly key: string; readonly labels: Readonly<Record<string, string>>; readonly heading: string } | undefined;

function figureTables(entries: readonly Entry[], title: string, place: Placement): Table[] {
  const rows = entries.flatMap((entry) => {
    const greeks = entry.scenario.greeks ?? {};
    const labels = labelsOf(greeks);
    const own = new Map<string, Entry & { labels: Readonly<Record<string, string>>; cells: Map<string, string> }>();
    for (const figure of figuresIn(greeks)) {
      const spot = place(figure, labels, entry);
      if (!spot) continue;
      if (!own.has(spot.key)) own.set(spot.key, { ...entry, labels: spot.labels, cells: new Map() });
      own.get(spot.key)?.cells.set(spot.heading, formatEstimate(figure.estimate));
    }
    return [...own.values()];
  });
  if (rows.length === 0) return [];
  type Row = (typeof rows)[number];
  const headings = [...new Set(rows.flatMap(({ cells }) => [...cells.keys()]))];
  const columns = [
    ...scenarioColumns(entries, rows),
    ...Object.keys(rows[0].labels).map((name): Column<Row> => [name, false, ({ labels }) => labels[name]]),
    ...headings.map((name): Column<Row> => [name, true, ({ cells }) => cells.get(name) ?? '']),
  ];
  return [tableOf(rows, columns, title)];
}

const isParameter = ({ name }: GreekFigure, { scenario }: Entry): boolean =>
  Object.hasOwn(scenario.greeks?.parameters ?? {}, name);

/** What concerns no one asset stands in the first one's row. */
const byAsset: Placement = (figure, labels, entry) => {
  if (isOfPair(figure) || isParameter(figure, entry)) return undefined;
  const [asset = 0] = figure.assets;
  return { key: String(asset), labels: { asset: labels[asset] }, heading: figure.name };
};

const byPair: Placement = (figure, labels) => {
  if (!isOfPair(figure)) return undefined;
  const pair = figure.assets.map((asset) => labels[asset]).join(', ');
  return { key: figure.assets.join(), labels: { pair }, heading: figure.name };
};

const byParameter: Placement = (figure, labels, entry) => {
  if (!isParameter(figure, entry)) return undefined;
  const { name, assets } = figure;
  return {
    key: [name, ...assets].join(),
    labels: { parameter: name, asset: labels[assets[0]] ?? 'all' },
    heading: 'change',
  };
};

export function greekTables(entries: readonly Entry[]): Table[] {
  return [
    ...figureTables(entries, 'Greeks, per unit change', byAsset),
    ...figureTables(entries, 'Greeks of pairs, per unit change', byPair),
    ...figureTables(entries, "Greeks of the model's parameters, per unit change", byParameter),
  ];
}

function inOrder(decision?: TodaysDecision): TodaysDecision[] {
  return decision ? [decision, ...inOrder(decision.next)] : [];
}

function wordsFor({ side, verdict }: TodaysDecision): string {
  if (verdict === 'too-close') return 'too close to call';
  return side === 'issuer' && verdict === 'exercise' ? 'call' : verdict;
}

/** A holder who would get nothing has nothing to decide. */
const isWorthTelling = ({ side, verdict, exercise }: TodaysDecision): boolean =>
  !(side === 'holder' && verdict === 'hold' && exercise.value === 0);

export function decisionTables(entries: readonly Entry[]): Table[] {
  const rows = entries.flatMap((entry) => inOrder(entry.scenario.decision).map((decision) => ({ ...entry, decision })));
  if (!rows.some(({ decision }) => isWorthTelling(decision))) return [];
  const columns: Column<(typeof rows)[number]>[] = [
    ...scenarioColumns(entries, rows),
    ['who', false, ({ decision }) => decision.side],
    ['should', false, ({ decision }) => wordsFor(decision)],
    ['value if exercised', true, ({ decision }) => estimate(decision.exercise)],
    ['value if held', true, ({ decision }) => estimate(decision.hold)],
  ];
  return [tableOf(rows, columns, 'The decision today')];
}
