// One asset's implied surface: checked, readied for the fit, and judged against what the fit made of it.
import { fieldName, refuse, StudyError, type FieldPath } from '../../errors.js';
import { clamp, rounded } from '../../numerics/elementary.js';
import { forwardVolatility, type VolatilityQuote } from '../curves.js';
import type { Carry } from '../forwards.js';
import { findArbitrages, type Arbitrage } from './arbitrage.js';
import type { FittedSurface, SurfaceQuotes } from './fit.js';
import {
  cashDrops,
  checkShape,
  nameQuotes,
  REACH,
  smilesOf,
  volatilityAt,
  type CashDrop,
  type Quote,
  type Smile,
  type SurfaceSpec,
} from './smiles.js';

/** What a quote in an arbitrage among strikes counts for: little, so that the fit passes it by on its neighbours' line. */
const SUSPECT_WEIGHT = 0.03;

/** A message names this many arbitrages, the largest first. */
const MOST_NAMED = 5;

/** Vega moves quotes down by at most this share of the lowest, since a smile of no volatility cannot be fitted. */
const MOST_FALL = 0.5;

const points = (volatility: number): string => `${Number((100 * volatility).toPrecision(2))}`;

const FAULTS: Record<Arbitrage['kind'], string> = {
  butterfly: 'a butterfly of negative price',
  spread: 'a spread that costs more than it can pay, or less than nothing',
  calendar: 'less total variance than at the expiry before',
};

export interface Misfit {
  /** In volatility, as a fraction. */
  readonly error: number;
  readonly quote: string;
}

export class Surface {
  readonly smiles: readonly Smile[];
  private readonly drops: CashDrop[];
  private readonly arbitrages: readonly Arbitrage[];

  /** `shift` is added to every quote. Throws a `StudyError` if the quotes cannot be used at all. */
  constructor(
    readonly spec: SurfaceSpec,
    readonly path: FieldPath,
    private readonly carry: Carry,
    private readonly shift: number,
  ) {
    checkShape(spec, path);
    if (this.lowest <= 0) {
      refuse(
        'model.volatilityShift',
        `takes a quote of ${fieldName(path)} to ${rounded(this.lowest)}; keep all above 0`,
      );
    }
    this.drops = cashDrops(carry, spec.times[spec.times.length - 1]);
    this.smiles = smilesOf(spec, carry, shift);
    if (this.smiles.length === 0) {
      const mend = spec.strikes ? 'if its strikes are shares of the spot, call them moneyness' : 'check its moneyness';
      refuse(path, `has no strike near the forward of an asset whose spot is ${carry.spot}; ${mend}`);
    }
    this.arbitrages = findArbitrages(this.smiles, this.drops).sort((a, b) => b.size - a.size);
  }

  private get lowest(): number {
    const least = (row: (number | null)[]): number => Math.min(...row.map((entry) => entry ?? Infinity));
    return Math.min(...this.spec.volatilities.map(least)) + this.shift;
  }

  /** The same quotes in a moved market. */
  moved(carry: Carry, shift: number): Surface {
    return new Surface(this.spec, this.path, carry, this.shift + shift);
  }

  /** The term structure at the forward. */
  get volatilityQuote(): VolatilityQuote {
    const expiries = this.smiles.map(({ expiry }) => expiry);
    const shifted: VolatilityQuote['shifted'] = (by) =>
      forwardVolatility(
        expiries,
        this.smiles.map(({ quotes }) => volatilityAt(quotes, 1) + by),
      );
    return { curve: shifted(0), lowest: MOST_FALL * this.lowest, shifted };
  }

  private describe({ kind, row, columns, size }: Arbitrage): string {
    return `${nameQuotes(this.spec, row, columns)}: ${FAULTS[kind]}, by ${points(size)} volatility points`;
  }

  refuseGrossArbitrage(): void {
    const issues = this.arbitrages
      .filter(({ isGross }) => isGross)
      .map((arbitrage) => ({
        path: [...this.path, 'volatilities', arbitrage.row, arbitrage.columns[arbitrage.columns.length >> 1]],
        message: `is in an arbitrage too large to mend (${this.describe(arbitrage)}); correct the quote that is wrong, or leave it out`,
      }));
    if (issues.length > 0) throw new StudyError(issues.slice(0, MOST_NAMED));
  }

  /** What is doubtful about the quotes themselves. */
  get warnings(): string[] {
    const { arbitrages, path, spec, carry } = this;
    const named = arbitrages.slice(0, MOST_NAMED).map((arbitrage) => this.describe(arbitrage));
    if (arbitrages.length > MOST_NAMED) named.push(`and ${arbitrages.length - MOST_NAMED} smaller`);
    const [levels, spot] = spec.strikes ? [spec.strikes, carry.spot] : [spec.moneyness ?? [], 1];
    const isAside = levels.length > 1 && (spot < levels[0] || spot > levels[levels.length - 1]);
    return [
      ...(named.length > 0
        ? [`${fieldName(path)} has a slight arbitrage, which the fit mends (${named.join('; ')}).`]
        : []),
      ...(isAside
        ? [
            `${fieldName(path)} has all its strikes on one side of the spot, ${carry.spot}, so the volatility there is extrapolated; check that they are this asset's, and not moneyness.`,
          ]
        : []),
    ];
  }

  private isSuspect(row: number, { column }: Quote): boolean {
    return this.arbitrages.some(
      (found) => found.kind !== 'calendar' && found.row === row && found.columns.includes(column),
    );
  }

  /** All that the fit depends on. Weights fade with distance, so that a small move of the market moves the fit little. */
  get quotes(): SurfaceQuotes {
    const smiles = this.smiles.map(({ row, expiry, quotes }) => ({
      expiry,
      strikes: quotes.map(({ strike }) => strike),
      volatilities: quotes.map(({ volatility }) => volatility),
      weights: quotes.map((quote) => {
        const nearness = clamp((REACH.none - quote.distance) / (REACH.none - REACH.full), 0, 1);
        return nearness * nearness * (this.isSuspect(row, quote) ? SUSPECT_WEIGHT : 1);
      }),
    }));
    return { smiles, drops: this.drops };
  }

  /** The quote that the fit misses most, among the expiries that bear on a contract of this maturity. */
  worstMisfit(fitted: FittedSurface, maturity: number): Misfit {
    const used = this.smiles.filter((_, i) => i === 0 || this.smiles[i - 1].expiry < maturity);
    let worst = { error: 0, quote: '' };
    used.forEach(({ row, quotes }, i) =>
      quotes.forEach(({ column, volatility, distance }, j) => {
        const error = Math.abs(fitted.smiles[i].repriced[j] - volatility);
        if (distance <= REACH.full && !(error <= worst.error))
          worst = { error, quote: nameQuotes(this.spec, row, [column]) };
      }),
    );
    return worst;
  }
}
