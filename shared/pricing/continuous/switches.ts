// Where a formula jumps or bends: the values of the time, or of one price, at which it switches between branches.
import { COMPARISONS, partsOf, type Expression } from '../../formulas/parse.js';

/** Enough halvings to take any bracket down to float64's last digit. */
const HALVINGS = 60;

/** A place where a formula changes branch as `margin` passes 0. */
export interface Switch {
  readonly margin: Expression;
  /** Whether the formula may jump there, rather than only bend. */
  readonly jumps: boolean;
}

export function reads(expression: Expression, name: string): boolean {
  return partsOf(expression).some((part) => (part.kind === 'name' || part.kind === 'index') && part.name === name);
}

function switchesAt(part: Expression): Switch[] {
  if (part.kind !== 'call') return [];
  const { name, operands, column } = part;
  if (name === 'abs') return [{ margin: operands[0], jumps: false }];
  const jumps = COMPARISONS.includes(name);
  if (!jumps && name !== 'min' && name !== 'max') return [];
  return operands.flatMap((first, i) =>
    operands.slice(0, i).map((second): Switch => {
      return { margin: { kind: 'call', name: '-', operands: [first, second], column }, jumps };
    }),
  );
}

/** Inner ones first. */
export function switchesOf(expression: Expression): Switch[] {
  return partsOf(expression).reverse().flatMap(switchesAt);
}

/** Where a function's sign changes between neighbours among some ascending points, or it comes to 0 or leaves it. */
export function rootsAmong(points: readonly number[], marginAt: (x: number) => number): number[] {
  const signAt = (x: number): number => Math.sign(marginAt(x));
  const signs = points.map(signAt);
  const roots = points.slice(1).flatMap((end, i) => {
    if (signs[i] === signs[i + 1] || Number.isNaN(signs[i] + signs[i + 1])) return [];
    let [low, high] = [points[i], end];
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (signAt(middle) === signs[i]) low = middle;
      else high = middle;
    }
    return [signAt(low) === 0 ? low : high];
  });
  return [...new Set(roots)];
}
