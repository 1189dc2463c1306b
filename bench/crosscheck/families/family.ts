import type { Random } from '../random.js';
import type { Terms } from '../reference/terms.js';

export interface Drawn extends Terms {
  /** The level of the spots in the payoff's units, against which a price is far out of the money or not. */
  readonly notional: number;
}

/** A kind of random study that the reference can price. */
export interface Family {
  readonly name: string;
  /** How many of its studies each round through the families takes. */
  readonly turns: number;
  draw(random: Random): Drawn;
}
