// The market that a study was priced in: its curves and its smiles.
import * as Plot from '@observablehq/plot';
import { StudyError } from '../errors.js';
import { forwardsAt } from '../market/forwards.js';
import { paidCarry } from '../market/market.js';
import type { Surface } from '../market/surface/surface.js';
import { rounded, tabulate } from '../numerics/elementary.js';
import type { Problem } from '../problem/problem.js';
import type { Document } from '../study/document.js';
import { validateStudy } from '../study/study.js';
import { across, colourOf, draw, legend, MOST_LINES, tick, upwards, type Figure } from './draw.js';
import { markup } from './escape.js';
import { thin } from './layout.js';
import { assetNames, termVolatility, volatilityName } from './market.js';

/** Enough for a curve to look smooth, and a dividend like a drop. */
const POINTS = 200;

/** Each surface has a figure of its own, and more would bury the prices. */
const MOST_SURFACES = 6;

type Point = [x: number, y: number];

interface Line {
  readonly label: string;
  readonly points: readonly Point[];
}

const percent = (share: number): string => `${tick(100 * share)}%`;

function figure(
  title: string,
  caption: string,
  all: readonly Line[],
  x: Plot.ScaleOptions,
  y: Plot.ScaleOptions,
  marker?: Plot.Marker,
): Figure {
  const lines = thin(all, MOST_LINES);
  const marks = lines.map(({ points }, i) => Plot.line(points, { stroke: colourOf(i), strokeWidth: 2, marker }));
  const remark = lines.length < all.length ? ` ${lines.length} of ${all.length} are drawn.` : '';
  return {
    title,
    caption: caption + remark,
    body: markup`${draw({ x, y, marks })}${legend(lines.map(({ label }) => label))}`,
  };
}

/** Only what is not flat is drawn. */
function curveFigures(problem: Problem): Figure[] {
  const { market, proportional } = problem.model;
  const times = tabulate(POINTS, (i) => (problem.timeline.maturity * (i + 1)) / POINTS);
  const years = across('years', { ticks: 7 });
  const lineOf = (label: string, values: readonly number[]): Line => ({
    label,
    points: times.map((time, i) => [time, values[i]]),
  });
  const byAsset = (valuesOf: (asset: number) => number[]): Line[] =>
    assetNames(problem).map((name, asset) => lineOf(name, valuesOf(asset)));
  const figures: Figure[] = [];

  if (market.interest.knots.length > 0) {
    const lines = [
      lineOf(
        'zero rate',
        times.map((time) => market.interest.mean(0, time)),
      ),
      lineOf(
        'forward rate',
        times.map((time) => market.interest.at(time)),
      ),
    ];
    figures.push(
      figure(
        'Interest rates',
        'Continuously compounded, without any spread.',
        lines,
        years,
        upwards('rate', { tickFormat: percent }),
      ),
    );
  }
  const hasForwards =
    'forwards' in problem.spec.model || market.quanto || market.yields.some(({ knots }) => knots.length > 0);
  if ((hasForwards || market.discreteDividends.flat().length > 0) && market.spots.every((spot) => spot > 0)) {
    const lines = byAsset((asset) =>
      forwardsAt(paidCarry(market, asset), times).map((forward) => forward / market.spots[asset]),
    );
    figures.push(
      figure(
        'Forwards',
        'After dividends, and any quanto adjustment.',
        lines,
        years,
        upwards('of the spot', { tickFormat: percent }),
      ),
    );
  }
  if (market.volatilities.some(({ knots }) => knots.length > 0)) {
    const lines = byAsset((asset) => times.map((time) => termVolatility(market.volatilities[asset], time)));
    const y = upwards('volatility', proportional ? { tickFormat: percent } : {});
    figures.push(
      figure('Volatility by expiry', `The ${volatilityName(problem)}, from today to each time.`, lines, years, y),
    );
  }
  return figures;
}

function smileFigure({ spec, smiles }: Surface, name: string): Figure {
  const levels = spec.strikes ?? spec.moneyness ?? [];
  const lines = smiles.map(({ expiry, quotes }) => ({
    label: `${rounded(expiry)} years`,
    points: quotes.map(({ column, volatility }): Point => [levels[column], volatility]),
  }));
  const x = spec.strikes ? across('strike') : across('strike over spot', { tickFormat: percent });
  const caption = 'The quotes that the local volatility is fitted to.';
  return figure(`Smiles of ${name}`, caption, lines, x, upwards('implied volatility', { tickFormat: percent }), 'dot');
}

/** A saved result's study may have been edited, and its prices are still worth a report. */
function firstProblemOf(study: Document): Problem | undefined {
  try {
    return validateStudy({ ...study, sweep: null }).scenario(0).problem;
  } catch (error) {
    if (error instanceof StudyError) return undefined;
    throw error;
  }
}

/** The market of a study's first scenario. */
export function marketFigures(study: Document): Figure[] {
  const problem = firstProblemOf(study);
  if (!problem || problem.timeline.maturity === 0) return [];
  const names = assetNames(problem);
  const smiles = (problem.model.surfaces ?? [])
    .slice(0, MOST_SURFACES)
    .map((surface, i) => smileFigure(surface, names[i]));
  const remark = study.sweep ? ' For the first scenario.' : '';
  return [...curveFigures(problem), ...smiles].map((drawn) => ({ ...drawn, caption: drawn.caption + remark }));
}
