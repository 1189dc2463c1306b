import type { Row } from '../../../../formulas/block.js';
import type { Program } from '../../../../formulas/program.js';
import type { Scope } from '../../../../formulas/scope.js';
import { kernels } from '../../../../kernels/paths.js';

/** Black's undiscounted value, and its slopes by the forward and by the standard deviation. */
export type BlackRows = Readonly<Record<'value' | 'delta' | 'vega', Row>>;

/** `forward` and `variance` are formulas in a scope that also names the `strike`. */
export type Black = (scope: Scope, forward: string, variance: string) => BlackRows;

/** Adds Black's formula to a program, for a call (`sign` 1) or a put (−1). */
export function blackIn(program: Program, sign: number): Black {
  const { block } = program;
  return (scope, forward, variance) => {
    const [forwards, strikes, variances] = [forward, 'strike', variance].map((formula) => scope.keep(formula).address);
    const [value, delta, vega] = block.scratches(3);
    program.call(() => kernels.black(forwards, strikes, variances, sign, value.address, block.stride, block.count));
    return { value, delta, vega };
  };
}
