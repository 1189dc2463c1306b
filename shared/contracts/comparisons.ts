import { COMPARISONS, partsOf, type Expression } from '../formulas/parse.js';

/** For each comparison in an expression: its left side less its right. */
export function marginsIn(expression: Expression): Expression[] {
  return partsOf(expression).flatMap((part) =>
    part.kind === 'call' && COMPARISONS.includes(part.name) ? [{ ...part, name: '-' }] : [],
  );
}
