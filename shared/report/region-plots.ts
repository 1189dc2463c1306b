// Where the rule uses a right, on a few dates.
import * as Plot from '@observablehq/plot';
import type { ExerciseRegion } from '../methods/findings.js';
import { across, colourOf, draw, legend, upwards, type Figure } from './draw.js';
import { markup, printable } from './escape.js';
import { thin, type Layout } from './layout.js';

const MOST_SCENARIOS = 2;

/** A map's digits count ninths. */
const WHOLE = 9;

interface Cell {
  readonly date: string;
  readonly x1: number;
  readonly x2: number;
  readonly y1: number;
  readonly y2: number;
  readonly share: number;
}

function cellsOf(
  { axes: [first, second = { name: '', low: 0, high: 1 }] }: ExerciseRegion,
  { time, rows }: ExerciseRegion['maps'][number],
): Cell[] {
  const date = `${Number(time.toPrecision(3))} y`;
  const edge = ({ low, high }: typeof second, place: number, cells: number): number =>
    low + ((high - low) * place) / cells;
  return rows.flatMap((row, y) =>
    [...row].flatMap((digit, x) => {
      if (!/\d/.test(digit)) return [];
      const [x1, x2] = [x, x + 1].map((place) => edge(first, place, row.length));
      const [y1, y2] = [y, y + 1].map((place) => edge(second, place, rows.length));
      return [{ date, x1, x2, y1, y2, share: Number(digit) / WHOLE }];
    }),
  );
}

function regionFigure(region: ExerciseRegion, side: string, about: string): Figure {
  const cells = region.maps.filter((map) => map.side === side).flatMap((map) => cellsOf(region, map));
  const dates = [...new Set(cells.map(({ date }) => date))];
  const [first, second] = region.axes.map(({ name }) => printable(name));
  const color: Plot.ScaleOptions = { type: 'linear', domain: [0, 1], range: [colourOf(0), colourOf(1)] };
  const look = { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: 'share', shapeRendering: 'crispEdges' };
  const plot = second
    ? draw({
        height: 270,
        x: across(first, { ticks: 2, inset: 0 }),
        y: upwards(second, { grid: false, nice: false, ticks: 5 }),
        fx: { domain: dates, label: null },
        marginTop: 50,
        color,
        marks: [Plot.frame({ strokeOpacity: 0.2 }), Plot.rect(cells, { ...look, fx: 'date' })],
      })
    : draw({
        height: 74 + 40 * dates.length,
        x: across(first),
        y: { axis: null },
        fy: { domain: dates, label: null, axis: 'left' },
        color,
        marks: [Plot.rect(cells, { ...look, fy: 'date' })],
      });
  const act = side === 'issuer' ? 'call' : 'exercise';
  return {
    title: `${side === 'issuer' ? 'Call' : 'Exercise'} region${about}`,
    caption: `What the fitted rule has the ${side} do on each date, where paths reach. A cell of mixed colour holds both answers.`,
    body: markup`${plot}${legend(['hold', act])}`,
  };
}

export function regionPlots({ entries }: Layout): Figure[] {
  const mapped = entries.filter(({ scenario }) => scenario.diagnostics.exerciseRegion);
  return thin(mapped, MOST_SCENARIOS).flatMap(({ scenario, label }) => {
    const region = scenario.diagnostics.exerciseRegion as ExerciseRegion;
    const sides = [...new Set(region.maps.map(({ side }) => side))];
    return sides.map((side) => regionFigure(region, side, entries.length > 1 ? ` (${label})` : ''));
  });
}
