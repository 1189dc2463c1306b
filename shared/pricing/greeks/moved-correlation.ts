// Moves one pair's correlation by changing one asset's shocks a little, so that the paths stay close to the unmoved ones.
import type { Row } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import { resolveCorrelation, type Correlation } from '../../market/correlation.js';
import type { PathSetup } from '../../models/model.js';
import { square, tabulate } from '../../numerics/elementary.js';

/** One column of the inverse of the matrix, through its factor. */
function inverseColumn(correlation: Correlation, assets: number, column: number): number[] {
  const factor = correlation.factor();
  const x = tabulate(assets, (i) => Number(i === column));
  for (let i = 0; i < assets; i++) {
    for (let k = 0; k < i; k++) x[i] -= factor[i * assets + k] * x[k];
    x[i] /= factor[i * assets + i];
  }
  for (let i = assets - 1; i >= 0; i--) {
    for (let k = i + 1; k < assets; k++) x[i] -= factor[k * assets + i] * x[k];
    x[i] /= factor[i * assets + i];
  }
  return x;
}

/** How far a pair's correlation can move, whichever way is shorter, before the matrix stops being a correlation. */
export function correlationRoom(correlation: Correlation, assets: number, [i, j]: readonly number[]): number {
  const [first, second] = [i, j].map((asset) => inverseColumn(correlation, assets, asset));
  return 1 / (Math.sqrt(first[i] * second[j]) + Math.abs(first[j]));
}

/** Every correlation made smaller by a share of itself, which gives a singular matrix room. */
function shrunk(correlation: Correlation, assets: number, share: number): Correlation {
  if (share === 0) return correlation;
  if (correlation.flat !== undefined) return resolveCorrelation(assets, (1 - share) * correlation.flat);
  const entry = (i: number, j: number): number => (i === j ? 1 : (1 - share) * correlation.between(i, j));
  return resolveCorrelation(
    assets,
    tabulate(assets, (i) => tabulate(assets, (j) => entry(i, j))),
  );
}

/**
 * With P the matrix's inverse, uᵢ = (P z)ᵢ has covariance 1 with shock i and 0 with every other. So adding `by` × uᵢ to
 * shock j moves that pair alone, and a multiple of uⱼ brings its variance back to 1.
 */
function loadingsOf(correlation: Correlation, assets: number, [i, j]: readonly number[], by: number): number[] {
  const [first, second] = [i, j].map((asset) => inverseColumn(correlation, assets, asset));
  const half = 1 + by * first[j];
  const mend = (Math.sqrt(square(half) - square(by) * first[i] * second[j]) - half) / second[j];
  return tabulate(assets, (k) => Number(k === j) + by * first[k] + mend * second[k]);
}

/** A correlation that mixes shocks as moved, and rows for what they would have been. It is shrunk first, by fresh noise. */
export function mixingAsMoved(
  { block, random, market }: PathSetup,
  pair: readonly number[],
  by: number,
  shrinkage: number,
): { correlation: Correlation; unmovedShocks: readonly Row[] } {
  const { correlation, spots } = market;
  const loadings = loadingsOf(shrunk(correlation, spots.length, shrinkage), spots.length, pair, by);
  const unmovedShocks = block.scratches(spots.length);
  function mix(program: Program, shocks: readonly Row[]): void {
    const scope = program.with({ shocks, loadings, shrinkage });
    correlation.mix(program, shocks);
    scope.setAll(unmovedShocks, 'shocks');
    if (shrinkage > 0) {
      const noise = block.scratches(spots.length);
      program.call(() => random.normals(noise));
      scope.with({ noise }).setAll(shocks, 'sqrt(1 - shrinkage) * shocks + sqrt(shrinkage) * noise');
    }
    scope.set(shocks[pair[1]], 'sum(loadings * shocks)');
  }
  return { correlation: { ...correlation, mix }, unmovedShocks };
}
