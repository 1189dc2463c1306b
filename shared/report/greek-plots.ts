// Greeks as bars by asset, and their matrices as heat maps.
import * as Plot from '@observablehq/plot';
import type { GreekMatrix } from '../methods/findings.js';
import { Z_95 } from '../numerics/moments.js';
import { formatEstimate, formatValue } from './digits.js';
import { across, colourOf, draw, legend, marginFor, MOST_LINES, type Figure } from './draw.js';
import { markup, printable } from './escape.js';
import { figuresIn, isOfPair, labelsOf } from './greek-figures.js';
import { colourKey } from './heat-maps.js';
import { thin, type Entry, type Layout } from './layout.js';

/** More would not be legible. */
const MOST = { bars: 40, mapsOfAKind: 2, assetsInAMap: 30, assetsWithText: 6 };

function barFigure(name: string, entries: readonly Entry[]): Figure {
  const all = entries.flatMap(({ scenario, label }, series) => {
    const greeks = scenario.greeks ?? {};
    const labels = labelsOf(greeks);
    const own = figuresIn(greeks).filter(
      (figure) => figure.name === name && figure.assets.length > 0 && !isOfPair(figure),
    );
    return own.map(({ assets: [asset], estimate }) => ({
      ...estimate,
      asset,
      series,
      label,
      name: printable(labels[asset]),
    }));
  });
  const bars = all
    .toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, MOST.bars)
    .sort((a, b) => a.asset - b.asset || a.series - b.series)
    .map((bar, place) => ({ ...bar, place }));
  type Bar = (typeof bars)[number];
  const limit = (sign: number) => (bar: Bar) => bar.value + sign * Z_95 * bar.stdError;
  const tickFormat = (place: number): string => (bars[place - 1]?.asset === bars[place].asset ? '' : bars[place].name);
  const title = (bar: Bar): string => `${bar.name}, ${printable(bar.label)}: ${formatEstimate(bar)}`;
  const plot = draw({
    height: 74 + Math.min(26 * bars.length, 14 * MOST.bars),
    marginLeft: marginFor(bars.map((bar) => bar.name)),
    x: across(`${printable(name)}, per unit change`, { grid: true, ticks: 6 }),
    y: { type: 'band', label: null, tickSize: 0, tickFormat },
    marks: [
      Plot.barX(bars, { x: 'value', y: 'place', fill: (bar: Bar) => colourOf(bar.series), title }),
      Plot.ruleY(bars, { x1: limit(-1), x2: limit(1), y: 'place', strokeWidth: 1.5 }),
      Plot.ruleX([0]),
    ],
  });
  const part = bars.length < all.length ? ` The ${bars.length} largest of ${all.length} are drawn.` : '';
  return {
    title: `${name} by asset`,
    caption: `Each line spans a 95% interval.${part}`,
    body: markup`${plot}${legend(entries.map(({ label }) => label))}`,
  };
}

function mapFigure(name: string, matrix: GreekMatrix, labels: readonly string[], about: string): Figure[] {
  const paired = [...matrix.keys()].filter((i) => matrix[i].some((cell, j) => cell && j !== i));
  const assets = paired.slice(0, MOST.assetsInAMap);
  const cells = assets.flatMap((y) =>
    assets.flatMap((x) => {
      const estimate = matrix[y][x];
      return estimate && (x !== y || name === 'gamma') ? [{ ...estimate, x, y }] : [];
    }),
  );
  if (cells.length === 0) return [];
  type Cell = (typeof cells)[number];
  const largest = Math.max(...cells.map(({ value }) => Math.abs(value))) || 1;
  const color: Plot.ScaleOptions = { type: 'linear', scheme: 'RdBu', domain: [-largest, largest] };
  const tickFormat = (asset: number): string => printable(labels[asset]);
  const marginLeft = marginFor(assets.map(tickFormat));
  const isCrowded = assets.length * (marginLeft - 18) > 536 - marginLeft;
  const band: Plot.ScaleOptions = { type: 'band', domain: assets, padding: 0.03, label: null, tickFormat };
  const title = (cell: Cell): string => `${tickFormat(cell.y)}, ${tickFormat(cell.x)}: ${formatEstimate(cell)}`;
  const text = ({ value, stdError }: Cell): string => formatValue(value, Math.max(stdError, largest / 50));
  const ink = ({ value }: Cell): string => (Math.abs(value) > 0.6 * largest ? 'white' : 'black');
  const marginBottom = isCrowded ? marginLeft : 30;
  const plot = draw({
    height: 10 + marginBottom + Math.min(56 * assets.length, 420),
    marginTop: 10,
    marginLeft,
    marginBottom,
    x: { ...band, tickRotate: isCrowded ? -90 : 0 },
    y: band,
    color,
    marks: [
      Plot.cell(cells, { x: 'x', y: 'y', fill: 'value', title }),
      assets.length <= MOST.assetsWithText
        ? Plot.text(cells, { x: 'x', y: 'y', text, fill: ink, pointerEvents: 'none' })
        : null,
    ],
  });
  const part = assets.length < paired.length ? ` The first ${assets.length} of ${paired.length} assets are drawn.` : '';
  const caption = `Per unit change. The table has each figure's standard error.${part}`;
  return [
    {
      title: `${name} by pair${about}`,
      caption,
      body: markup`${plot}${colourKey(color, [-largest, largest], marginLeft)}`,
    },
  ];
}

export function greekPlots({ entries }: Layout): Figure[] {
  const withGreeks = entries.filter(({ scenario }) => scenario.greeks);
  const drawn = thin(withGreeks, MOST_LINES);
  const figures = drawn.flatMap(({ scenario }) => figuresIn(scenario.greeks ?? {}));
  const byAsset = figures.filter((figure) => figure.assets.length > 0 && !isOfPair(figure));
  // A lone bar says no more than the table does.
  const names = [...new Set(byAsset.map(({ name }) => name))].filter(
    (name) => byAsset.filter((figure) => figure.name === name).length > 1,
  );
  const maps = (['gamma', 'correlation'] as const).flatMap((name) =>
    thin(withGreeks, MOST.mapsOfAKind).flatMap(({ scenario: { greeks }, label }) =>
      mapFigure(name, greeks?.[name] ?? [], labelsOf(greeks ?? {}), entries.length > 1 ? ` (${label})` : ''),
    ),
  );
  return [...names.map((name) => barFigure(name, drawn)), ...maps];
}
