// How and when a term sheet ends.
import * as Plot from '@observablehq/plot';
import type { CashFlow } from '../methods/findings.js';
import { formatYears } from './cash-flows.js';
import { across, colourOf, draw, legend, tick, upwards, type Figure } from './draw.js';
import { markup } from './escape.js';
import { thin, type Entry, type Layout } from './layout.js';

const MOST_FIGURES = 4;

/** In pixels: all bars together, and the widest one. */
const BARS = { total: 300, widest: 24 };

/** Each date's events, one on top of the other. */
function stacked(flows: readonly CashFlow[]): (CashFlow & { bottom: number; top: number })[] {
  const heights = new Map<number, number>();
  return flows.map((flow) => {
    const bottom = heights.get(flow.time) ?? 0;
    heights.set(flow.time, bottom + flow.probability);
    return { ...flow, bottom, top: bottom + flow.probability };
  });
}

function endingFigure({ scenario, label }: Entry, isOneOfMany: boolean): Figure {
  const { cashFlows = [], expectedLife = 0 } = scenario.diagnostics;
  const flows = stacked(cashFlows.filter(({ action }) => action !== 'pay'));
  const names = [...new Set(flows.map(({ name }) => name))];
  const strokeWidth = Math.max(1, Math.min(BARS.widest, BARS.total / new Set(flows.map(({ time }) => time)).size));
  const bars = names.map((name, i) =>
    Plot.ruleX(
      flows.filter((flow) => flow.name === name),
      { x: 'time', y1: 'bottom', y2: 'top', stroke: colourOf(i), strokeWidth },
    ),
  );
  const plot = draw({
    x: across('years', { ticks: 7, inset: BARS.widest }),
    y: upwards('probability', { tickFormat: (share: number) => `${tick(100 * share)}%`, zero: true }),
    marks: [...bars, Plot.ruleY([0])],
  });
  const what = names.length === 1 ? `of ${names[0]}` : 'of each redemption, call and exercise';
  return {
    title: `How and when it ends${isOneOfMany ? ` (${label})` : ''}`,
    caption: `The probability ${what} on each date, under the policy behind the bounds. It lasts ${formatYears(expectedLife)} years on average.`,
    body: markup`${plot}${legend(names)}`,
  };
}

export function endingPlots({ entries }: Layout): Figure[] {
  const ending = entries.filter(({ scenario }) =>
    scenario.diagnostics.cashFlows?.some(({ action }) => action !== 'pay'),
  );
  return thin(ending, MOST_FIGURES).map((entry) => endingFigure(entry, entries.length > 1));
}
