// Keys that users guess for market data, and the fields that they mean.
import type { FieldPath } from '../errors.js';

export const CASH_DIVIDENDS = 'for cash, use model.discreteDividends: [{time, amount}]';

const SMILE = 'for a smile, use type local-volatility with model.surface: {times, strikes, volatilities}';

/** Where a key stands, with its list indices left out; the key, in lower case; and the mend. */
const GUESSES: readonly (readonly [where: RegExp, key: RegExp, mend: string])[] = [
  [
    /^model$/,
    /^(dividends|divs|cash_?dividends?|dividend_?(schedule|amounts?|dates))$/,
    `${CASH_DIVIDENDS}; for a continuous yield, model.dividend`,
  ],
  [
    /^model\.dividend$/,
    /^(amounts?|cash|share|time|dates?|ex_?dates?)$/,
    `model.dividend is a continuous yield, as a number or {times, values}; ${CASH_DIVIDENDS}`,
  ],
  [/^model\.discreteDividends$/, /^(date|ex[-_]?date)$/, 'the ex-date is called time'],
  [/^model\.discreteDividends$/, /^(ticker|name|symbol)$/, 'the payer is called asset'],
  [/^model\.volatility$/, /^(strikes|moneyness)$/, SMILE],
  [/^model$/, /^(surface|smile|skew|vol(atility)?_?surface|volatilityshift)$/, SMILE],
  [
    /^model$/,
    /^implied_?vol(atility|atilities|s)?$/,
    `for a term structure, use model.volatility: {times, implied}; ${SMILE}`,
  ],
  [
    /^model$/,
    /^(zero_?rates|discount_?factors|(yield|zero)_?curve)$/,
    'use model.rate: {times, zeroRates} or {times, discountFactors}',
  ],
  [/^model$/, /^(credit|funding|issuer)?_?spread$/, 'use model.discountSpread'],
  [/^model$/, /^quanto$/, 'only black-scholes, merton, heston and local-volatility take it'],
  [/^model$/, /^forwards$/, 'under a random rate they imply no yield, so use model.dividend'],
];

/** What was meant by a key that the fields at `path` do not have, where that is more than a matter of spelling. */
export function mendOfGuess(path: FieldPath, key: string, known: readonly string[]): string | undefined {
  const where = path.filter((part) => typeof part === 'string').join('.');
  const isSurfaceMeant = where === 'model' && known.includes('surface') && /vol(?!.*sh)|smile|skew/i.test(key);
  if (isSurfaceMeant)
    return 'local-volatility takes its volatilities from model.surface: {times, strikes, volatilities}';
  return GUESSES.find(([place, guess]) => place.test(where) && guess.test(key.toLowerCase()))?.[2];
}
