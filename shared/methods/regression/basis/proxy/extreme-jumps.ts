// What jumps add to an extreme's proxy over a step. One can put a leg in the lead or out of it, which no slope follows.
// So each leg's jump is valued whole, by the size that was drawn for it whether or not it came. That value is
// independent of the count of jumps, and so times the count's excess over its mean it has mean zero.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import type { JumpPaths } from '../../../../models/model.js';
import type { Black } from './black.js';
import { LEAST } from './stand-in.js';

/** Keeps exponentials within float32. */
const MOST_LIFT = 30;

/** A jump moves the centre as it would a soft maximum with that leg's slope and bend. `legs` is a scope of `before`. */
export function sharpnessesOf(legs: Scope): Term[] {
  return legs.holdAll('max(curvatures / (shares + LEAST), 1)');
}

/** `moved` is from `withReached`, and also names the option's `sign`, and the legs' `shares` and `sharpnesses`. */
export function jumpGainOf(moved: Scope, black: Black, { sizeNormals, means, variances }: JumpPaths): Term {
  const jumped = moved.with({ sizeNormals, means, variances, LEAST, MOST_LIFT }).define({
    lifts: 'min(sign * (means + sqrt(variances) * sizeNormals) * sharpnesses, MOST_LIFT)',
    forwards: 'next * exp(sign * log(max(1 + shares * (exp(lifts) - 1), LEAST)) / sharpnesses)',
  });
  const afterJumps = jumped.list('forwards').map((own) => black(jumped.with({ own }), 'own', 'later').value);
  return jumped.with({ afterJumps }).keep('sum((afterJumps - reached) * sideShocks)');
}
