// Finds the quotes that no model can meet, from their prices alone (Carr and Madan, 2005).
import { SAME_DATE } from '../../fields/schedule.js';
import { clamp } from '../../numerics/elementary.js';
import { impliedDeviation, timeValue } from '../black.js';
import { REACH, volatilityAt, type CashDrop, type Quote, type Smile } from './smiles.js';

export interface Arbitrage {
  /** A butterfly or a spread is among strikes of one expiry; a calendar is with the expiry before. */
  readonly kind: 'butterfly' | 'spread' | 'calendar';
  readonly row: number;
  readonly columns: readonly number[];
  /** How far one volatility would have to move to end it. */
  readonly size: number;
  /** Whether it is too large to pass for noise in the quotes. */
  readonly isGross: boolean;
}

/** Rounding quotes to a tenth of a volatility point makes arbitrages of up to this size. */
const ROUNDING = 0.001;

/** An arbitrage is gross beyond both of these. Higher limits would mend more bad marks, and more typing slips too. */
const GROSS = { volatility: 0.03, shareOfVolatility: 0.1 };

/** A smile is known this far beyond its quotes, in forwards, so that expiries with one strike each can be compared. */
const NEARBY = 0.02;

/** Far quotes have too little vega to measure an arbitrage by. */
const isTelling = ({ distance }: Quote): boolean => distance <= REACH.full;

function putOf(strike: number, deviation: number): number {
  return timeValue(strike, deviation) + Math.max(strike - 1, 0);
}

/** The arbitrage, if there is one, that `culprit` would end by having a put price of `fair`, in the direction of `sign`. */
function measure(
  kind: Arbitrage['kind'],
  smile: Smile,
  among: Quote[],
  culprit: Quote,
  fair: number,
  sign: 1 | -1,
): Arbitrage[] {
  const { strike, volatility } = culprit;
  const deviation = volatility * Math.sqrt(smile.expiry);
  if (sign * (fair - putOf(strike, deviation)) <= 0) return [];
  const fairVolatility = impliedDeviation(strike, fair - Math.max(strike - 1, 0), deviation) / Math.sqrt(smile.expiry);
  const size = Math.abs(fairVolatility - volatility);
  const isGross = size > Math.max(GROSS.volatility, GROSS.shareOfVolatility * volatility);
  return size > ROUNDING ? [{ kind, row: smile.row, columns: among.map(({ column }) => column), size, isGross }] : [];
}

/** Puts must be convex in the strike from a put of strike 0, which is worthless; and calls must not rise with it. */
function withinSmile(smile: Smile): Arbitrage[] {
  const quotes = smile.quotes.filter(isTelling);
  const puts = quotes.map(({ strike, volatility }) => putOf(strike, volatility * Math.sqrt(smile.expiry)));
  return quotes.flatMap((quote, i) => {
    const [below, above] = [quotes[i - 1], quotes[i + 1]];
    if (!above)
      return below
        ? measure('spread', smile, [below, quote], quote, puts[i - 1] + quote.strike - below.strike, -1)
        : [];
    const [lowStrike, lowPut] = below ? [below.strike, puts[i - 1]] : [0, 0];
    const chord = lowPut + ((puts[i + 1] - lowPut) * (quote.strike - lowStrike)) / (above.strike - lowStrike);
    return measure(
      below ? 'butterfly' : 'spread',
      smile,
      below ? [below, quote, above] : [quote, above],
      quote,
      chord,
      -1,
    );
  });
}

/** An option is worth at least the earlier one whose strike the dividends between them carry to its own. */
function acrossExpiries(earlier: Smile, later: Smile, drops: readonly CashDrop[]): Arbitrage[] {
  const between = drops.filter(({ time }) => time > earlier.expiry + SAME_DATE && time <= later.expiry + SAME_DATE);
  const kept = between.reduce((share, { size }) => share * (1 - size), 1);
  const known = earlier.quotes.filter(isTelling);
  return later.quotes.filter(isTelling).flatMap((quote) => {
    const strike = 1 + (quote.strike - 1) * kept;
    if (
      known.length === 0 ||
      Math.abs(strike - clamp(strike, known[0].strike, known[known.length - 1].strike)) > NEARBY
    )
      return [];
    const least = putOf(strike, volatilityAt(known, strike) * Math.sqrt(earlier.expiry)) / kept;
    return measure('calendar', later, [quote], quote, least, 1);
  });
}

export function findArbitrages(smiles: readonly Smile[], drops: readonly CashDrop[]): Arbitrage[] {
  return smiles.flatMap((smile, i) => [
    ...withinSmile(smile),
    ...(i > 0 ? acrossExpiries(smiles[i - 1], smile, drops) : []),
  ]);
}
