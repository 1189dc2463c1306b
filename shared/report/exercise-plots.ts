// When, and at what level, the option is exercised.
import * as Plot from '@observablehq/plot';
import { across, colourOf, draw, legend, MOST_LINES, tick, upwards, type Figure } from './draw.js';
import { markup } from './escape.js';
import { thin, type Entry, type Layout } from './layout.js';

type Point = [time: number, value: number];

interface Line {
  readonly label: string;
  readonly points: readonly Point[];
}

const TIME = across('years', { ticks: 7 });
const percent = (share: number): string => `${tick(100 * share)}%`;

/** The lines of as many scenarios as can be told apart, and a remark if that is not all of them. */
function linesOf(entries: readonly Entry[], pointsOf: (entry: Entry) => Point[]): [readonly Line[], string] {
  const all = entries.filter((entry) => pointsOf(entry).filter(([, value]) => !Number.isNaN(value)).length > 1);
  const lines = thin(all, MOST_LINES).map((entry) => ({ label: entry.label, points: pointsOf(entry) }));
  return [lines, all.length > lines.length ? ` ${lines.length} of ${all.length} scenarios are drawn.` : ''];
}

function drawLines(lines: readonly Line[], y: Plot.ScaleOptions, curve: Plot.Curve): Figure['body'] {
  const marks = lines.map(({ points }, i) => Plot.line(points, { stroke: colourOf(i), strokeWidth: 2, curve }));
  return markup`${draw({ x: TIME, y, marks })}${legend(lines.map(({ label }) => label))}`;
}

function accumulate({ label, points }: Line): Line {
  let total = 0;
  return { label, points: points.map(([time, probability]) => [time, (total += probability)]) };
}

function exerciseFigures({ entries }: Layout): Figure[] {
  const [lines, remark] = linesOf(entries, ({ scenario }) => {
    const { times = [], probabilities = [] } = scenario.diagnostics.exercise ?? {};
    return times.map((time, i) => [time, probabilities[i]]);
  });
  if (lines.length === 0) return [];
  const title = 'Exercise by date';
  const rule = 'under the rule behind the lower bound';
  const y = upwards('probability', { tickFormat: percent, zero: true });
  if (lines.length > 1) {
    const caption = `The probability of exercise on or before each date, ${rule}.${remark}`;
    return [{ title, caption, body: drawLines(lines.map(accumulate), y, 'step-after') }];
  }
  const [{ points }] = lines;
  const strokeWidth = Math.max(1, Math.min(20, 300 / points.length));
  const bars = Plot.ruleX(points, { x: '0', y: '1', stroke: colourOf(0), strokeWidth });
  const body = draw({ x: TIME, y, marks: [bars, Plot.ruleY([0])] });
  return [{ title, caption: `The probability of exercise on each date, ${rule}.`, body }];
}

function boundaryFigures({ entries }: Layout): Figure[] {
  const [lines, remark] = linesOf(entries, ({ scenario }) => {
    const { times = [], levels = [] } = scenario.diagnostics.boundary ?? {};
    return times.map((time, i) => [time, levels[i] ?? NaN]);
  });
  if (lines.length === 0) return [];
  const by = lines.length === 1 ? ` (${lines[0].label})` : '';
  const caption = `The level of the underlying at which exercise begins${by}.${remark}`;
  return [{ title: 'Exercise boundary', caption, body: drawLines(lines, upwards('underlying'), 'linear') }];
}

export function exercisePlots(layout: Layout): Figure[] {
  return [...exerciseFigures(layout), ...boundaryFigures(layout)];
}
