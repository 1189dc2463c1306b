// An implied surface as it is written, and as smiles in units of the asset's forward.
import { z } from 'zod';
import { refuse, type FieldPath } from '../../errors.js';
import * as field from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import { SAME_DATE } from '../../fields/schedule.js';
import { log, rounded } from '../../numerics/elementary.js';
import { forwardsAt, type Carry } from '../forwards.js';

/** Strikes over the spot reach no further than this; those in per cent do. */
export const LARGEST_MONEYNESS = 5;

function ascending(value: z.ZodNumber, most: number): z.ZodType<number[]> {
  return z.array(value).min(1).max(most).refine(field.isIncreasing, 'must increase; sort them and drop repeats');
}

export const surfaceField = z.strictObject({
  times: ascending(field.time.positive(), LIMITS.expiries).describe('The expiries.'),
  strikes: ascending(field.positivePrice, LIMITS.strikes).optional(),
  moneyness: ascending(z.number().positive().max(LARGEST_MONEYNESS), LIMITS.strikes)
    .optional()
    .describe('Strikes over the spot, in place of strikes.'),
  volatilities: z
    .array(z.array(z.union([field.volatility.positive(), z.null()])))
    .describe('Implied, of European options: a row for each time, with an entry for each strike, or null for none.'),
});

export type SurfaceSpec = z.output<typeof surfaceField>;

export interface Quote {
  /** Its column in the surface. */
  readonly column: number;
  /** Over the forward. */
  readonly strike: number;
  readonly volatility: number;
  /** How far the strike is from the median price, in the quote's own standard deviations. */
  readonly distance: number;
}

export interface Smile {
  /** Its row in the surface. */
  readonly row: number;
  readonly expiry: number;
  readonly quotes: readonly Quote[];
}

/** A cash dividend, as a share of the forward just before it. */
export interface CashDrop {
  readonly time: number;
  readonly size: number;
}

/** In standard deviations. A quote counts in full out to `full`; beyond `none` its price says nothing. */
export const REACH = { full: 3.5, none: 5 };

/** Cash that takes more of a forward than this leaves too little for options to be quoted on. */
const LARGEST_DROP = 0.9;

/** Throws a `StudyError` unless the surface has a row for each time and a column for each strike. */
export function checkShape({ times, strikes, moneyness, volatilities }: SurfaceSpec, path: FieldPath): void {
  if (strikes && moneyness) refuse(path, 'has both strikes and moneyness; remove one');
  const { length } =
    strikes ?? moneyness ?? refuse([...path, 'strikes'], 'is missing; give it, or moneyness', 'missing');
  if (volatilities.length !== times.length) {
    refuse([...path, 'volatilities'], `has ${volatilities.length} rows for ${times.length} times; give one for each`);
  }
  volatilities.forEach((row, i) => {
    const at = [...path, 'volatilities', i];
    if (row.length !== length)
      refuse(at, `has ${row.length} entries for ${length} strikes; put null where there is no quote`);
    if (row.every((entry) => entry === null)) refuse(at, 'has no quote; remove it, and its time');
  });
}

/** Names some quotes of one expiry as the user knows them. */
export function nameQuotes(
  { times, strikes, moneyness = [] }: SurfaceSpec,
  row: number,
  columns: readonly number[],
): string {
  const names = columns.map((column) => (strikes ? strikes[column] : `${rounded(100 * moneyness[column])}%`));
  return `${names.length > 1 ? 'strikes' : 'strike'} ${names.join(', ')} at ${rounded(times[row])} years`;
}

/** The same carry for a spot of 1, so that a surface in moneyness gives the same bits at any spot. */
function perSpot({ spot, growth, dividends }: Carry): Carry {
  return { spot: 1, growth, dividends: dividends.map((dividend) => ({ ...dividend, amount: dividend.amount / spot })) };
}

/** The smiles that have a quote within reach. `shift` is added to every volatility. */
export function smilesOf(
  { times, strikes, moneyness = [], volatilities }: SurfaceSpec,
  carry: Carry,
  shift: number,
): Smile[] {
  const overSpot = strikes?.map((strike) => strike / carry.spot) ?? moneyness;
  const smiles = forwardsAt(perSpot(carry), times).map((forward, row) => {
    const quotes = volatilities[row].flatMap((written, column) => {
      if (written === null) return [];
      const [strike, volatility] = [overSpot[column] / forward, written + shift];
      const deviation = volatility * Math.sqrt(times[row]);
      const distance = Math.abs(log(strike) / deviation + deviation / 2);
      return distance < REACH.none ? [{ column, strike, volatility, distance }] : [];
    });
    return { row, expiry: times[row], quotes };
  });
  return smiles.filter(({ quotes }) => quotes.length > 0);
}

/** The cash dividends up to a time. A share of the price moves its forward alike, and so leaves no trace here. */
export function cashDrops(carry: Carry, until: number): CashDrop[] {
  const { growth, dividends } = perSpot(carry);
  let [forward, reached] = [1, 0];
  return dividends.flatMap(({ time, amount, share }) => {
    if (time > until + SAME_DATE) return [];
    const [before] = forwardsAt({ spot: forward, growth, dividends: [] }, [time], reached);
    [forward, reached] = [before * (1 - share) - amount, time];
    if (amount > LARGEST_DROP * before) {
      const left = `${rounded(before * carry.spot)} is left of the forward`;
      refuse(
        'model.discreteDividends',
        `pay ${rounded(amount * carry.spot)} at ${rounded(time)} years, when ${left}; check their units`,
      );
    }
    return amount > 0 ? [{ time, size: amount / before }] : [];
  });
}

/** The implied volatility at a strike over the forward: linear between quotes, and flat beyond them. */
export function volatilityAt(quotes: readonly Pick<Quote, 'strike' | 'volatility'>[], strike: number): number {
  const above = quotes.findIndex((quote) => quote.strike >= strike);
  if (above <= 0) return quotes[above === 0 ? 0 : quotes.length - 1].volatility;
  const [low, high] = [quotes[above - 1], quotes[above]];
  return low.volatility + ((high.volatility - low.volatility) * (strike - low.strike)) / (high.strike - low.strike);
}
