// How a grid's shortfall falls with its periods, and how far an extrapolation by that law may be off. The margins hold
// the exact shortfalls of finite differences on one and two assets, and those of lattices on ridges of up to five.
import { clamp, pow, square, sum } from '../../../numerics/elementary.js';
import { lagrangeWeights } from '../../../numerics/vectors.js';

/** Each rung of a ladder has this many times the periods of the next. Fewer would magnify the policies' errors. */
export const RUNG_RATIO = 4;

/** What lies beyond a ladder's finest grid, and how much less and more it may be. */
export interface Extrapolation {
  readonly likely: number;
  readonly below: number;
  readonly above: number;
}

/** What the nested grids fell short of the finest by. */
export interface Drops {
  /** That of the next grid, and how many times longer its periods are. */
  readonly nearest: number;
  readonly ratio: number;
  /** What the law makes of all of them. */
  readonly extrapolated: number;
  /** What the finest grid's policy would lose by acting two dates late. */
  readonly lateness: number;
  /** The finest grid's, and how many even ones would be as coarse. */
  readonly periods: number;
  readonly evenPeriods: number;
}

export interface Law {
  /** The shortfall is a polynomial in this power of the periods' length, with one term for each nested grid. */
  readonly order: number;
  readonly nestedGrids: number;
  /** The periods that the coarsest grid may have. The upper bound's work grows with the square of the finest's. */
  readonly choices: readonly number[];
  /** The standard error to aim for, as a share of the bounds' width. It adds to theirs in squares, and costs paths. */
  readonly noiseShare: number;
  extrapolate(drops: Drops): Extrapolation;
  /** The drops to expect with that many times the periods. */
  forecast(drops: Drops, factor: number): Drops;
}

/** As shares of the extrapolation. Coarse grids lose less than the law says, by about `coarse` ÷ the finest's periods. */
const SMOOTH_MARGIN = { least: 0.15, coarse: { likely: 2, most: 8 } };

/**
 * Where a drift outruns the noise, nested grids may share their best date and show no drop. A grid then loses at most
 * g″ dt² / 8 of a reward g, and acting two dates late at least g″ dt². Under noise too, it loses an eighth of that.
 */
const SHARE_OF_LATENESS = 1 / 8;

/** Where the value meets the payoff smoothly, the shortfall falls as 1 / periods (Howison, 2007). */
export const SMOOTH: Law = {
  order: 1,
  nestedGrids: 1,
  choices: [4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128],
  noiseShare: 0.07,
  forecast: ({ extrapolated, lateness, periods, evenPeriods }, factor) => ({
    nearest: ((RUNG_RATIO - 1) * extrapolated) / factor,
    ratio: RUNG_RATIO,
    extrapolated: extrapolated / factor,
    lateness: lateness / factor,
    periods: periods * factor,
    evenPeriods: evenPeriods * factor,
  }),
  extrapolate({ extrapolated, lateness, evenPeriods }) {
    const { least, coarse } = SMOOTH_MARGIN;
    const size = Math.abs(extrapolated);
    const likely = extrapolated + (size * coarse.likely) / evenPeriods;
    const most = Math.max(
      extrapolated + (size * coarse.most) / evenPeriods,
      likely + least * size,
      SHARE_OF_LATENESS * lateness,
    );
    return { likely, below: likely - (extrapolated - least * size), above: most - likely };
  },
};

/** As shares of the last drop, and of the part that the law's second term makes. */
const ROUGH_MARGIN = { ofDrop: 0.03, ofSecondTerm: 0.55 };

/**
 * From so many `assets`, a third term can cancel the second and leave the extrapolation too high, by up to `coarse` ÷ the
 * finest's periods of the last drop.
 */
const THIRD_TERM = { assets: 3, coarse: 10 };

/** On a jump or a ridge the shortfall falls as 1 / √periods (Broadie, Glasserman and Kou, 1997). */
export const ROUGH_ORDER = 1 / 2;

/** The smooth term stands beside that one. */
export const roughLaw = (assets: number): Law => ({
  order: ROUGH_ORDER,
  nestedGrids: 2,
  choices: [4, 6, 8, 12, 16, 24, 32, 48, 64],
  noiseShare: 0.15,
  forecast({ nearest, ratio, extrapolated, lateness, periods, evenPeriods }, factor) {
    const second = (nearest - extrapolated * (Math.sqrt(ratio) - 1)) / (ratio - Math.sqrt(ratio));
    const [rough, smooth] = [(extrapolated - second) / Math.sqrt(factor), second / factor];
    return {
      nearest: rough * (Math.sqrt(RUNG_RATIO) - 1) + smooth * (RUNG_RATIO - 1),
      ratio: RUNG_RATIO,
      extrapolated: rough + smooth,
      lateness,
      periods: periods * factor,
      evenPeriods: evenPeriods * factor,
    };
  },
  extrapolate({ nearest, ratio, extrapolated, periods }) {
    const { ofDrop, ofSecondTerm } = ROUGH_MARGIN;
    const [ifSmooth, ifRough] = [nearest / (ratio - 1), nearest / (Math.sqrt(ratio) - 1)];
    const byLaw = Math.max(extrapolated, ifSmooth);
    const margin = ofDrop * Math.abs(ifRough) + ofSecondTerm * Math.abs(byLaw - ifRough);
    const hidden = assets < THIRD_TERM.assets ? 0 : Math.max((THIRD_TERM.coarse * ifRough) / periods - margin, 0);
    const likely = Math.max(byLaw - hidden / 2, ifSmooth);
    const least = clamp(ifSmooth / 2, byLaw - margin - hidden, likely);
    return { likely, below: likely - least, above: byLaw + margin - likely };
  },
});

/** How many even periods would be as coarse as a grid's; its shortfall grows with the sum of their squares. */
export function evenPeriodsOf(grid: readonly number[]): number {
  const open = grid[grid.length - 1] - grid[0];
  return square(open) / sum(grid.slice(1).map((time, i) => square(time - grid[i])));
}

/** The part that each nested grid's drop has in the extrapolation, by Lagrange's formula at periods of no length. */
export function weightsOf({ order }: Law, ratios: readonly number[]): number[] {
  const lengths = [1, ...ratios].map((ratio) => pow(ratio, order));
  return lagrangeWeights(lengths, 0)
    .slice(1)
    .map((weight) => -weight);
}
