import type { Random } from '../crosscheck/random.js';

/** What a trade is written on. Spots lie about 100. */
export interface Setting {
  readonly assets: number;
  readonly maturity: number;
}

/** One kind of trade, with its terms left to chance. */
export interface Trade {
  readonly name: string;
  /** The numbers of assets that it is drawn on. */
  readonly assets: readonly number[];
  contract(random: Random, setting: Setting): object;
}

export const LEVEL = 100;

/** A strike within a tenth of the spots at one year, and further out for longer lives. */
export function drawStrike(random: Random, { maturity }: Setting): number {
  return Math.round(LEVEL * Math.exp(random.pick([-0.1, 0, 0, 0.1]) * Math.sqrt(maturity)));
}

export function drawBermudan(random: Random, { maturity }: Setting): object {
  return { maturity, exercise: 'bermudan', dates: random.pick([4, 12, 12, 52]) };
}

/** Even dates after today, the last of them at the maturity. */
export function evenDates({ maturity }: Setting, perYear: number): { from: number; to: number; count: number } {
  return { from: 1 / perYear, to: maturity, count: Math.round(perYear * maturity) };
}
