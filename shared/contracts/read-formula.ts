import { refuse, type FieldPath } from '../errors.js';
import { FormulaError } from '../formulas/parse.js';

/** Characters that are shown on either side of a fault. */
const CONTEXT = 40;

/** Runs `read` on a user's formula, turning its faults into a message that points at the column. */
export function readFormula<T>(source: string, path: FieldPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const start = Math.max(0, error.column - CONTEXT);
    const excerpt = source.slice(start, start + 2 * CONTEXT).replace(/[^ -~]/g, ' ');
    refuse(path, `${error.message}\n    ${excerpt}\n    ${' '.repeat(error.column - 1 - start)}^`);
  }
}
