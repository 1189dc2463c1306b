// Refuses at once a sweep that would take minutes merely to check. The rule is fixed: no clock enters it.
import { refuse } from '../errors.js';
import { sum } from '../numerics/elementary.js';
import type { Point } from './point.js';

/** Nanoseconds, roughly. */
const MOST_EFFORT = 10e9;

function matrixOf({ problem: { spec } }: Point): object | undefined {
  return 'correlation' in spec.model && Array.isArray(spec.model.correlation) ? spec.model.correlation : undefined;
}

/** Nanoseconds to check a point whose correlation has been factored before. */
function effortOf(point: Point, sweptFields: number): number {
  const { model, timeline, spec } = point.problem;
  const { assets, market } = model;
  const factors = ('diffusion' in spec.model && spec.model.diffusion?.[0].length) || 0;
  const curves = [...new Set([market.rate, ...market.volatilities, ...market.dividends])];
  const knots = curves.reduce((count, { times }) => count + times.length, 0);
  const quotes = sum((model.surfaces ?? []).flatMap(({ smiles }) => smiles.map((smile) => smile.quotes.length)));
  const entries = (spec.model.discreteDividends?.length ?? 0) + quotes;
  const lists = 2000 * entries + 30_000 + 2000 * point.methods.length + 600 * assets + 400 * (timeline.steps + knots);
  return lists + sweptFields * (1000 + 2 * assets) + assets * assets * (matrixOf(point) ? 20 : 10 * factors);
}

/** Nanoseconds to factor a matrix, and perhaps repair it. */
function factoringEffort({ problem: { model }, repair }: Point): number {
  const cube = model.assets * model.assets * model.assets;
  return repair ? Math.min(2000 * cube, 2e9) + 30 * cube : 2 * cube;
}

/** Keeps count of the work of checking a sweep's points, one after another. */
export function effortMeter(points: number, sweptFields: number): (point: Point, index: number) => void {
  const factored = new WeakSet<object>();
  let spent = 0;
  return (point, index) => {
    const [effort, matrix, left] = [effortOf(point, sweptFields), matrixOf(point), points - index - 1];
    if (index > 0) spent += effort + (matrix && !factored.has(matrix) ? factoringEffort(point) : 0);
    if (matrix) factored.add(matrix);
    if (left === 0 || spent + effort * left <= MOST_EFFORT) return;
    const most = index + 1 + Math.max(0, Math.floor((MOST_EFFORT - spent) / effort));
    refuse(
      'sweep',
      `has ${points} points, too many for a model and dates of this size; split it into studies of up to ${most}`,
    );
  };
}
