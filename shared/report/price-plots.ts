// Prices and intervals: by method, and along a sweep of one field.
import * as Plot from '@observablehq/plot';
import { errorOf, formatInterval, formatParameter, formatValue } from './digits.js';
import { across, colourOf, draw, legend, marginFor, upwards, type Figure } from './draw.js';
import { markup, printable, type Html } from './escape.js';
import { thin, type Dimension, type Entry, type Layout } from './layout.js';

const MOST_POINTS = 400;

/** What a reader sees on pointing at a scenario. */
export function tooltip({ label, scenario }: Entry): string {
  const price = scenario.price === null ? scenario.status : formatValue(scenario.price, errorOf(scenario));
  return printable(`${label}: ${price} ${scenario.interval ? formatInterval(scenario.interval) : ''}`.trim());
}

/** The methods of one point, each on a line of its own. */
export function methodsFigure({ entries }: Layout): Figure {
  const labels = entries.map(({ series }) => printable(series));
  const rows = entries.map((entry, i) => ({
    ...entry.scenario,
    y: labels[i],
    colour: colourOf(i),
    title: tooltip(entry),
  }));
  const line = { y: 'y', stroke: 'colour', title: 'title' };
  const body = draw({
    height: 80 + 40 * rows.length,
    marginTop: 10,
    marginLeft: marginFor(labels),
    x: across('price', { grid: true, nice: true, ticks: 6 }),
    y: { type: 'point', domain: labels, label: null, tickSize: 0 },
    color: { type: 'identity' },
    marks: [
      Plot.ruleY(rows, {
        ...line,
        x1: (r) => r.interval?.[0],
        x2: (r) => r.interval?.[1],
        strokeWidth: 12,
        opacity: 0.3,
      }),
      Plot.dot(rows, { ...line, x: (r) => r.lower?.value, symbol: 'triangle', rotate: 90, r: 4 }),
      Plot.dot(rows, { ...line, x: (r) => r.upper?.value, symbol: 'triangle', rotate: -90, r: 4 }),
      Plot.dot(rows, { ...line, x: 'direct', symbol: 'times', r: 6 }),
      Plot.dot(rows, { ...line, x: 'price', fill: 'colour', r: 3 }),
    ],
  });
  const direct = rows.some((row) => row.direct !== null) ? '; × direct value, which bounds nothing' : '';
  return {
    title: rows.length > 1 ? 'Methods side by side' : 'Price and bounds',
    caption: `● price; ▷ lower bound; ◁ upper bound; bar: 95% interval${direct}.`,
    body,
  };
}

/** Draws every method's price and interval along a dimension, less `baseline` at each point. */
function drawAlong(layout: Layout, { name, values }: Dimension, label: string, baseline: (at: number) => number): Html {
  const numeric = values.every((value) => typeof value === 'number') && name !== 'seed' && name !== 'scenario';
  const shown = thin([...values.keys()], MOST_POINTS);
  const kept = new Set(shown);
  const marks = layout.series.flatMap((series, i) => {
    const points = layout.entries
      .filter((entry) => entry.series === series && kept.has(entry.at[0]))
      .map((entry) => {
        const { at, scenario } = entry;
        const [price, low, high] = [scenario.price, ...(scenario.interval ?? [])].map(
          (y) => (y ?? NaN) - baseline(at[0]),
        );
        return { x: numeric ? (values[at[0]] as number) : at[0], price, low, high, title: tooltip(entry) };
      })
      .sort((a, b) => a.x - b.x);
    const [colour, dx] = [colourOf(i), numeric ? 0 : 6 * (i - (layout.series.length - 1) / 2)];
    const band = { x: 'x', y1: 'low', y2: 'high' };
    return [
      numeric ? Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.15 }) : null,
      numeric ? Plot.line(points, { x: 'x', y: 'price', stroke: colour }) : null,
      points.length > 60 && numeric ? null : Plot.ruleX(points, { ...band, dx, stroke: colour, strokeWidth: 1.5 }),
      Plot.dot(points, { x: 'x', y: 'price', dx, fill: colour, r: points.length > 60 ? 1.5 : 3, title: 'title' }),
    ];
  });
  const x = across(
    printable(name),
    numeric ? { ticks: 7 } : { type: 'point', domain: shown, ...ticksOf(values, shown) },
  );
  // Words cannot be guessed from their neighbours, so they are slanted rather than left out.
  const slants = typeof values[0] === 'string' && shown.length <= 25 && (x.ticks as number[]).length < shown.length;
  const frame = slants
    ? { x: { ...x, ticks: shown, tickRotate: -30, inset: 30 }, marginBottom: 100, height: 376 }
    : { x };
  return markup`${draw({ ...frame, y: upwards(label), marks })}${legend(layout.series)}`;
}

/** Labels for an axis whose positions are indices into `values`, as many as fit across a plot. */
export function ticksOf(values: Dimension['values'], shown: readonly number[]): Plot.ScaleOptions {
  const tickFormat = (index: number): string => {
    const value = values[index];
    const text = printable(formatParameter(typeof value === 'number' ? Number(value.toPrecision(6)) : value));
    return text.length > 20 ? `${text.slice(0, 19)}…` : text;
  };
  const every = Math.ceil((shown.length * (marginFor(shown.map(tickFormat)) - 14)) / 470);
  return { tickFormat, ticks: shown.filter((_, i) => i % every === 0) };
}

/** Prices along a one-way sweep; then the same about the first method's price, where narrow intervals can be seen. */
export function sweepFigures(layout: Layout): Figure[] {
  const [dimension] = layout.dimensions;
  const firsts = new Map<number, number>();
  for (const { at, scenario } of layout.entries.toReversed())
    firsts.set(at[0], scenario.price ?? firsts.get(at[0]) ?? NaN);
  const several = layout.series.length > 1;
  const thinned =
    dimension.values.length > MOST_POINTS ? ` ${MOST_POINTS} of ${dimension.values.length} points are drawn.` : '';
  const bounded = layout.entries.some(({ scenario }) => scenario.interval);
  const drawn = bounded ? 'Prices with their 95% intervals' : 'Prices, which have no intervals';
  const prices = {
    title: `Price by ${dimension.name}`,
    caption: `${drawn}.${thinned}`,
    body: drawAlong(layout, dimension, 'price', () => 0),
  };
  if (!bounded && !several) return [prices];
  return [
    prices,
    {
      title: several ? 'Methods side by side' : 'The intervals, close up',
      caption: `${drawn}, less the price${several ? ` by ${layout.series[0]}` : ''} at each point.`,
      body: drawAlong(layout, dimension, 'difference', (at) => firsts.get(at) ?? NaN),
    },
  ];
}
