// The basis for a payoff or an amount that is a user's formula.
import { isOneExactDriver, type Drivers } from '../../../contracts/drivers.js';
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { kernels } from '../../../kernels/paths.js';
import type { Basis } from './basis.js';
import { addDrivers } from './drivers.js';
import { addWholeState, FEW_ASSETS } from './whole-state.js';

export interface Payoff extends Drivers {
  /** What it would pay at some prices, as a term of `before`. */
  at(prices: readonly Row[]): Term;
  /** Set where it reads only the state, so that trying it at moved prices would show nothing. */
  readonly ignoresPrices?: boolean;
  /** The user's own features. */
  readonly hints?: readonly Term[];
  /** Whether the contract's value depends on nothing but the drivers. */
  readonly isAlone: boolean;
}

/** An amount in multiples of the payments' level. Off its own dates it may be undefined, and then counts as 0. */
export function inLevels({ before, block, problem, payoffPerPrice }: Basis, amount: Term): Row {
  const perPayoff = 1 / (payoffPerPrice * problem.level);
  const row = before.with({ amount, perPayoff }).set(block.scratch(), 'amount * perPayoff');
  before.call(() => kernels.zeroNonFinite(row.address, block.count));
  return row;
}

export function addPayoff(basis: Basis, payoff: Payoff): void {
  const { drivers, assets, hints = [], isAlone } = payoff;
  const at = (prices: readonly Row[]): Row => inLevels(basis, payoff.at(prices));
  const isExact = isOneExactDriver(drivers);
  if (!isExact) {
    const value = at(basis.paths.prices);
    const seesWholeState = assets.length > 0 && assets.length <= FEW_ASSETS && !payoff.ignoresPrices;
    if (seesWholeState) return addWholeState(basis, { assets, value, at }, hints);
    basis.addFeatures(basis.before.with({ value, perGrowth: basis.followPayoff(value) }), 'value * perGrowth');
  }
  for (const hint of hints) basis.addFeatures(basis.before.with({ hint }), 'hint');
  addDrivers(basis, drivers, isExact && isAlone);
  // A lone driver sets the scale, which the payoff's growth is measured against.
  if (isExact && basis.outgrows) basis.followPayoff(at(basis.paths.prices));
}
