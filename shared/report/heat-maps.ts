// Prices over a sweep of two or more fields.
import * as Plot from '@observablehq/plot';
import { errorOf, formatParameter, formatValue } from './digits.js';
import { across, draw, marginFor, tick, type Figure } from './draw.js';
import { markup, printable, type Html } from './escape.js';
import { thin, type Dimension, type Entry, type Layout } from './layout.js';
import { ticksOf, tooltip } from './price-plots.js';

const MOST_CELLS_ACROSS = 60;
const MOST_MAPS = 8;

type Range = [number, number];

function rangeOf(values: readonly number[]): Range {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return [low, high > low ? high : low + (Math.abs(low) || 1)];
}

/** Plot's own key to a continuous scale needs a canvas. */
export function colourKey(color: Plot.ScaleOptions, [low, high]: Range, marginLeft: number): Html {
  const edges = Array.from({ length: 49 }, (_, i) => low + ((high - low) * i) / 48);
  const steps = Plot.rect(edges.slice(1), { x1: edges, x2: edges.slice(1), fill: edges, shapeRendering: 'crispEdges' });
  const x = { domain: [low, high], ticks: 6, tickFormat: tick };
  return draw({ height: 40, marginTop: 4, marginBottom: 24, marginLeft, x, color, marks: [steps] });
}

/** Numbers in rising order; other values as they were written. */
function positions({ values }: Dimension): readonly number[] {
  return thin(
    [...values.keys()].sort((a, b) => Number(values[a]) - Number(values[b]) || 0),
    MOST_CELLS_ACROSS,
  );
}

function drawMap(entries: readonly Entry[], [up, along]: readonly Dimension[], domain: Range): Html {
  const [rows, columns] = [positions(up), positions(along)];
  const cells = entries.filter(({ at }) => rows.includes(at[0]) && columns.includes(at[1]));
  const place = { x: ({ at }: Entry) => at[1], y: ({ at }: Entry) => at[0] };
  const price = ({ scenario }: Entry): number => scenario.price as number;
  const text = (entry: Entry): string => formatValue(price(entry), Math.max(errorOf(entry.scenario), domain[1] / 500));
  const ink = (entry: Entry): string => (price(entry) - domain[0] > 0.55 * (domain[1] - domain[0]) ? 'white' : 'black');
  const { tickFormat } = ticksOf(up.values, rows);
  const marginLeft = marginFor(rows.map(tickFormat as (index: number) => string));
  const fits = rows.length <= 16 && columns.length * (marginFor(cells.map(text)) - 18) <= 536 - marginLeft;
  const color: Plot.ScaleOptions = { type: 'linear', scheme: 'YlGnBu', domain };
  const ticks = rows.filter((_, i) => i % Math.ceil(rows.length / 16) === 0);
  const map = draw({
    height: 74 + Math.min(320, 48 * rows.length),
    marginLeft,
    x: across(printable(along.name), {
      type: 'band',
      domain: columns,
      inset: 0,
      padding: 0,
      round: false,
      ...ticksOf(along.values, columns),
    }),
    y: {
      type: 'band',
      domain: rows.toReversed(),
      padding: 0,
      round: false,
      tickFormat,
      ticks,
      label: printable(up.name),
      labelAnchor: 'top',
      labelArrow: false,
    },
    color,
    marks: [
      Plot.cell(cells, { ...place, fill: price, title: tooltip, shapeRendering: 'crispEdges' }),
      fits ? Plot.text(cells, { ...place, text, fill: ink, pointerEvents: 'none' }) : null,
    ],
  });
  return markup`${map}${colourKey(color, domain, marginLeft)}`;
}

/** One map of the first two fields for each method and each value of any further fields, all on one colour scale. */
export function heatMaps({ entries, dimensions, series }: Layout): Figure[] {
  const priced = entries.filter(({ scenario }) => scenario.price !== null);
  const slices = new Map<string, Entry[]>();
  for (const entry of priced) {
    const fixed = dimensions
      .slice(2)
      .map(({ name, values }, i) => `${name} = ${formatParameter(values[entry.at[i + 2]])}`);
    const name = [...fixed, ...(series.length > 1 ? [entry.series] : [])].join(', ');
    if (!slices.has(name)) slices.set(name, []);
    slices.get(name)?.push(entry);
  }
  const domain = rangeOf(priced.map(({ scenario }) => scenario.price as number));
  const partial =
    slices.size > MOST_MAPS || dimensions.slice(0, 2).some(({ values }) => values.length > MOST_CELLS_ACROSS);
  return thin([...slices], MOST_MAPS).map(([name, slice]) => {
    const widths = slice.flatMap(({ scenario: { interval } }) => (interval ? [interval[1] - interval[0]] : []));
    const sureness =
      widths.length < slice.length
        ? 'These prices come without an interval.'
        : `The widest 95% interval spans ${tick(Number(widths.reduce((a, b) => Math.max(a, b)).toPrecision(2)))}.`;
    return {
      title: `Price by ${dimensions[0].name} and ${dimensions[1].name}${name && ` (${name})`}`,
      caption: `${sureness}${partial ? ' An even sample of the sweep is drawn.' : ''}`,
      body: drawMap(slice, dimensions, domain),
    };
  });
}
