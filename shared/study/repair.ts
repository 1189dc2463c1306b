// `repairCorrelation`: the nearest valid matrix in place of an invalid one.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { fieldName, StudyError, type StudyIssue } from '../errors.js';
import { resolveCorrelation } from '../market/correlation.js';
import { clamp, tabulate } from '../numerics/elementary.js';

type Entries = number[][];

export interface Repair {
  /** What is used in place of the study's correlation. */
  readonly correlation: number | Entries;
  readonly warning: string;
}

/** A diagonal further than this from 1 belongs to some other kind of matrix, such as a covariance. */
const DIAGONAL_SLACK = 0.05;

/** The most assets whose matrix is spelt out in the warning. */
const MOST_SPELT_OUT = 10;

/** Rounds of the search, each of which costs the cube of the assets. More come nearer, and delay every `check`. */
const MOST_ROUNDS = 500;
const MOST_OPERATIONS = 1e8;

/** The search has converged once the diagonal is this near to 1. */
const CONVERGED = 1e-11;

/** Sets negative eigenvalues to zero. */
function clipped(matrix: Matrix): Matrix {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const result = matrix.clone();
  realEigenvalues.forEach((value, k) => {
    if (value >= 0) return;
    const vector = eigenvectorMatrix.getColumn(k);
    vector.forEach((x, i) => vector.forEach((y, j) => result.set(i, j, result.get(i, j) - value * (x * y))));
  });
  return result;
}

/**
 * Higham's (2002) alternating projections towards the nearest correlation in the Frobenius norm. Large matrices get
 * fewer rounds; scaling to a unit diagonal makes the outcome valid after any number.
 */
export function nearestCorrelation(entries: Entries): Entries {
  const size = entries.length;
  const target = new Matrix(entries.map((row, i) => row.map((x, j) => (i === j ? 1 : (x + entries[j][i]) / 2))));
  let valid = clipped(target);
  const rounds = Math.min(MOST_ROUNDS, Math.floor(MOST_OPERATIONS / (size * size * size)));
  for (let round = 0; round < rounds && valid.diag().some((x) => Math.abs(x - 1) > CONVERGED); round++) {
    // With Dykstra's correction, a round changes only the diagonal of the matrix that is clipped.
    valid.diag().forEach((x, i) => target.set(i, i, target.get(i, i) + 1 - x));
    valid = clipped(target);
  }
  const scales = valid.diag().map(Math.sqrt);
  const scaled = (i: number, j: number): number => clamp(valid.get(i, j) / (scales[i] * scales[j]), -1, 1);
  return tabulate(size, (i) => tabulate(size, (j) => (i === j ? 1 : scaled(i, j))));
}

function isValid(assets: number, correlation: number | Entries): boolean {
  try {
    resolveCorrelation(assets, correlation);
    return true;
  } catch (error) {
    if (error instanceof StudyError) return false;
    throw error;
  }
}

const rounded = (value: number): number => Number(value.toFixed(4));

function repairMatrix(entries: Entries): Repair {
  const correlation = nearestCorrelation(entries);
  let [row, column] = [0, 0];
  const change = (i: number, j: number): number => Math.abs(correlation[i][j] - entries[i][j]);
  for (const i of entries.keys()) {
    for (const j of entries.keys()) if (change(i, j) > change(row, column)) [row, column] = [i, j];
  }
  const largest = `row ${row + 1}, column ${column + 1} moved most, from ${entries[row][column]} to ${rounded(correlation[row][column])}`;
  const used =
    entries.length > MOST_SPELT_OUT
      ? '`snellgrid check` prints the matrix used'
      : `The matrix used is ${JSON.stringify(correlation.map((cells) => cells.map(rounded))).replaceAll(',', ', ')}`;
  return { correlation, warning: `The correlation was invalid and has been repaired: ${largest}. ${used}.` };
}

function hasCorrelationShape(assets: number, source: number | Entries): boolean {
  if (typeof source === 'number') return true;
  const fits = (row: number[], i: number): boolean => row.length === assets && Math.abs(row[i] - 1) <= DIAGONAL_SLACK;
  return source.length === assets && source.every(fits);
}

/** Adds the repair, as a mend, to the issues about a whole correlation that it would put right. */
export function offerRepair(issues: readonly StudyIssue[], assets: number, source: number | Entries): StudyIssue[] {
  return issues.map((issue) => {
    if (fieldName(issue.path) !== 'model.correlation' || !hasCorrelationShape(assets, source)) return issue;
    const message = `${issue.message}, or set model.repairCorrelation: true`;
    return { ...issue, message, code: 'repairable-correlation' };
  });
}

/** Gives nothing for a valid correlation, or for one of the wrong shape, which is left to be refused. */
export function repairCorrelation(assets: number, source: number | Entries): Repair | undefined {
  if (isValid(assets, source) || !hasCorrelationShape(assets, source)) return undefined;
  if (typeof source === 'number') {
    const correlation = -1 / (assets - 1);
    const used = `${rounded(correlation)}, the lowest that ${assets} assets can share`;
    return { correlation, warning: `The correlation ${source} was invalid and has been repaired to ${used}.` };
  }
  return repairMatrix(source);
}
