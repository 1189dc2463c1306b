// Dividends that are paid on known dates, in cash or as a share of the price.
import { z } from 'zod';
import { refuse, type FieldPath } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { isPast, pastDateNotices, SAME_DATE } from '../fields/schedule.js';
import { tabulate } from '../numerics/elementary.js';

const dividendSchema = z.strictObject({
  asset: z.union([z.int(), z.string()]).optional().describe('A name, or a number from 1; without it, every asset.'),
  time: field.date.describe('The ex-date.'),
  amount: field.amount.min(0).optional().describe('Cash, in price units.'),
  share: z.number().min(0).lt(1).optional().describe('A share of the price, in place of amount.'),
});

export const discreteDividendsField = z
  .array(dividendSchema)
  .max(LIMITS.dividends)
  .optional()
  .describe('The price drops by each on its ex-date.');

export type DividendSpec = z.output<typeof dividendSchema>;

/** At `time` a price loses `share` of itself or `amount` in cash; the other is 0. */
export interface Dividend {
  readonly time: number;
  readonly amount: number;
  readonly share: number;
}

const PATH = ['model', 'discreteDividends'];

/** A message lists no more of the assets' names than this. */
const NAMES_SHOWN = 8;

/** The asset's index from 0. A name comes first, even one that is all digits, as some exchanges' tickers are. */
function indexOf(asset: string | number, assets: number, names: readonly string[], path: FieldPath): number {
  const isMeant = (name: string): boolean =>
    typeof asset === 'number' ? Number(name) === asset : name.toLowerCase() === asset.trim().toLowerCase();
  const named = names.includes(String(asset)) ? names.indexOf(String(asset)) : names.findIndex(isMeant);
  if (named >= 0) return named;
  if (typeof asset === 'number' && asset >= 1 && asset <= assets) return asset - 1;
  const numbers = assets === 1 ? '1' : `a number from 1 to ${assets}`;
  const listed = `${names.slice(0, NAMES_SHOWN).join(', ')}${names.length > NAMES_SHOWN ? ', ...' : ''}`;
  const mend = names.length > 0 ? `one of model.names (${listed}), or ${numbers}` : `${numbers}, or add model.names`;
  refuse(path, `is ${JSON.stringify(asset)}, but there is no such asset; give ${mend}`);
}

/** Today's price is already ex a dividend whose ex-date is today. */
const isToCome = ({ time }: { time: number }): boolean => time > SAME_DATE;

/** Each asset's dividends to come, by ex-date. Those of one date keep the order of the list. */
export function resolveDividends(
  assets: number,
  { discreteDividends = [], names = [] }: { discreteDividends?: DividendSpec[]; names?: string[] },
): Dividend[][] {
  const byAsset = tabulate(assets, (): Dividend[] => []);
  discreteDividends.forEach(({ asset, time, amount, share }, i) => {
    if (amount === undefined && share === undefined) {
      refuse([...PATH, i, 'amount'], 'is missing; give amount, in cash, or share, of the price', 'missing');
    }
    if (amount !== undefined && share !== undefined) refuse([...PATH, i], 'has both amount and share; remove one');
    const payers = asset === undefined ? byAsset : [byAsset[indexOf(asset, assets, names, [...PATH, i, 'asset'])]];
    const dividend = { time, amount: amount ?? 0, share: share ?? 0 };
    if (isToCome(dividend) && dividend.amount + dividend.share > 0) for (const own of payers) own.push(dividend);
  });
  return byAsset.map((own) => own.sort((a, b) => a.time - b.time));
}

/** Says which dividends `resolveDividends` drops. */
export function dividendNotices(dividends: readonly DividendSpec[] = []): string[] {
  const times = dividends.map(({ time }) => time);
  const past = pastDateNotices(times, PATH);
  if (times.every((time) => isPast(time) || isToCome({ time }))) return past;
  return [...past, 'model.discreteDividends has an ex-date today, which is dropped: spot is the price after it.'];
}
