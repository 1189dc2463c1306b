// A fitted local volatility in the form that `readLocalVolatility` reads.
import { endsOf, splineAt, type LocalSmile } from '../market/surface/local-smile.js';

/** More cells follow the spline more closely, and take more of the processor's cache. */
export const CELLS = 512;

/** Prices further than this from the forward, in logarithms, are too rare to be worth cells. */
const FARTHEST = 8;

export interface LocalVolatilityTable {
  /** For each cell: the volatility at its start, its rise, the skew and the bend. */
  readonly entries: Float32Array;
  /** The cell that starts at the forward, and the cells in 1 of log moneyness. */
  readonly origin: number;
  readonly perCell: number;
}

const tables = new WeakMap<LocalSmile, LocalVolatilityTable>();

/**
 * With σ′ and σ″ the derivatives by the log price, a step of weak order 2 has the skew ½ σ σ′ dt on z², and stretches
 * σ √dt by the bend ¼ σ (σ″ − 3 σ′) dt. The last cells at both ends are flat, since they stand for all beyond.
 */
function tabulateSmile(smile: LocalSmile): LocalVolatilityTable {
  const [low, high] = endsOf(smile).map((end) => Math.min(Math.abs(end), FARTHEST));
  const perCell = (CELLS - 1) / (low + high);
  const origin = Math.round(low * perCell);
  // The start and the middle of each cell, and the end of the last.
  const places = Float64Array.from({ length: 2 * CELLS + 1 }, (_, half) => (half / 2 - origin) / perCell);
  const volatilities = splineAt(smile, places)(smile.coefficients);
  const entries = new Float32Array(4 * CELLS);
  for (let cell = 0; cell < CELLS; cell++) {
    const [start, middle, end] = volatilities.subarray(2 * cell, 2 * cell + 3);
    const isInner = Number(cell > 0 && cell < CELLS - 1);
    const slope = isInner * (end - start) * perCell;
    const curvature = isInner * 4 * (start + end - 2 * middle) * perCell * perCell;
    entries.set([start, end - start, (middle * slope) / 2, (middle * (curvature - 3 * slope)) / 4], 4 * cell);
  }
  return { entries, origin, perCell };
}

export function tableOf(smile: LocalSmile): LocalVolatilityTable {
  const table = tables.get(smile) ?? tabulateSmile(smile);
  tables.set(smile, table);
  return table;
}
