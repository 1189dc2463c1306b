// What a result says of how well the local volatility meets its quotes.
import { fieldName } from '../../errors.js';
import type { Json } from '../../fields/json.js';
import { SAME_DATE } from '../../fields/schedule.js';
import { rounded } from '../../numerics/elementary.js';
import type { FittedSurface } from './fit.js';
import type { Misfit, Surface } from './surface.js';

/** In volatility points: about half the spread of a liquid option. */
const MOST_REPRICING_ERROR = 0.25;

/** A contract may outlast the last expiry by this share of it without a warning, as settlement and rounding make it. */
const OVERHANG = 0.05;

export interface Verdict {
  readonly warnings: readonly string[];
  readonly diagnostics: Readonly<Record<string, Json>>;
}

function warningsAbout({ path, smiles }: Surface, { error, quote }: Misfit, maturity: number): string[] {
  const [name, points, { expiry }] = [fieldName(path), 100 * error, smiles[smiles.length - 1]];
  const misses =
    `The local volatility misses ${name} by ${points.toFixed(2)} volatility points (${quote}), which the interval does ` +
    'not include; check the quotes there, and whether the price can always pay the cash dividends before them.';
  const ends =
    `${name} ends at ${rounded(expiry)} years, before the contract; its last local volatility is held beyond, ` +
    'which no quote supports.';
  return [...(points <= MOST_REPRICING_ERROR ? [] : [misses]), ...(maturity > (1 + OVERHANG) * expiry ? [ends] : [])];
}

/** Judges each asset's fit, for a contract of this maturity. */
export function verdictOn(surfaces: readonly Surface[], fits: readonly FittedSurface[], maturity: number): Verdict {
  const misfits = surfaces.map((surface, i) => surface.worstMisfit(fits[i], maturity - SAME_DATE));
  const repricingErrors = misfits.map(({ error }) => 100 * error);
  return {
    warnings: surfaces.flatMap((surface, i) => warningsAbout(surface, misfits[i], maturity)),
    diagnostics: { localVolatility: { worstRepricingError: Math.max(...repricingErrors), repricingErrors } },
  };
}
