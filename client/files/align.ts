// Puts a labelled correlation matrix in the order of the study's assets.
import { nearestChoice } from '../../shared/fields/nearest.js';
import { folded } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { PlacedError, refuseAt } from '../../shared/study/places.js';
import type { Matrix } from './matrix.js';
import type { Notify } from './text-file.js';

/** The tolerance of the validator's own check. */
const ROUNDING = 1e-8;

function orderOf({ file, labels }: Matrix, namings: readonly (readonly string[])[]): number[] | undefined {
  if (!labels || namings.length === 0) return undefined;
  const positions = new Map(labels.map((label, i) => [folded(label), i]));
  const orders = namings.map((names) => names.map((name) => positions.get(folded(name)) ?? -1));
  const found = orders.find((order) => !order.includes(-1) && new Set(order).size === order.length);
  const arePositions = [0, 1].some((first) => labels.every((label, i) => label === String(first + i)));
  if (found || arePositions) return found;
  const spare = labels.filter((_, i) => !orders[0].includes(i));
  const issues = namings[0]
    .filter((_, i) => orders[0][i] < 0)
    .map((name) => {
      const meant = nearestChoice(name, spare);
      const mend = meant ? `did you mean "${meant}"? Spell both alike` : 'add it, or spell the names alike';
      return { path: [], file, message: `has no row for the asset ${show(name)}; ${mend}` };
    });
  if (issues.length === 0) refuseAt({ file }, 'cannot be matched to assets that share a name; rename one');
  throw new PlacedError(issues);
}

/** `namings` are the lists of names that the assets go by. A matrix may hold other assets as well. */
export function alignMatrix(matrix: Matrix, namings: readonly (readonly string[])[], notify: Notify): Matrix {
  const order = orderOf(matrix, namings);
  if (!order) return matrix;
  const { file, labels = [], entries } = matrix;
  const spare = labels.length - order.length;
  if (spare > 0) notify(`${file}: ${spare} of its ${labels.length} assets are not in the study, and are left out`);
  return {
    file,
    labels: order.map((i) => labels[i]),
    entries: order.map((i) => order.map((j) => entries[i][j])),
    placeOf: (i, j) => matrix.placeOf(order[i], order[j]),
  };
}

/** Names the cells as the file has them, which the validator cannot once the assets are reordered. */
export function checkSymmetry({ entries, labels, placeOf }: Matrix): void {
  const name = (i: number): string => (labels ? show(labels[i]) : `asset ${i + 1}`);
  entries.forEach((row, i) => {
    const j = row.findIndex((entry, k) => Math.abs(entry - entries[k][i]) > ROUNDING);
    if (j < 0) return;
    const cells = `${name(i)} with ${name(j)} is ${row[j]} here but ${entries[j][i]} in row ${placeOf(j, i).row}`;
    const message = `is not symmetric: ${cells}; make them equal, or leave one triangle empty`;
    throw new PlacedError([{ path: ['model', 'correlation'], message, ...placeOf(i, j) }]);
  });
}
