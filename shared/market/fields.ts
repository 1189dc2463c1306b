// The fields that models share.
import { z } from 'zod';
import { refuse, StudyError } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { rateCurveField, volatilityCurveField } from './curves.js';
import { discreteDividendsField } from './dividends.js';
import { forwardsField } from './forwards.js';

/** The fields of every model. */
export const assetFields = {
  assets: field.count(1, LIMITS.assets).optional().describe('The number of assets; optional where a list gives it.'),
  names: z.array(z.string().min(1).max(200)).max(LIMITS.assets).optional().describe('Labels for Greeks and reports.'),
  spot: field.perAsset(field.positivePrice).describe("Today's prices."),
  dividend: field.perAsset(field.curveOf(field.rate)).default(0).describe('Continuous annual yields.'),
  discreteDividends: discreteDividendsField,
  discountSpread: field.rate.optional().describe("Added to the rate in discounting only: the issuer's funding."),
  maxStep: field.time
    .positive()
    .optional()
    .describe('The longest simulation step in years; it adds no exercise dates.'),
};

/** The fields of models with a known rate and any correlation. */
export const marketFields = {
  ...assetFields,
  rate: rateCurveField.describe('The continuously compounded annual interest rate.'),
  forwards: field.perAsset(forwardsField).optional().describe('Forward prices, in place of dividend.'),
  correlation: z
    .union([field.correlationCoefficient, field.matrixOf(z.number().min(-1.00000001).max(1.00000001))])
    .default(0)
    .describe('One number for all pairs, or a matrix; it may be singular.'),
};

const quanto = z.strictObject({
  rate: field.perAsset(rateCurveField).describe("The interest rate of each asset's own currency."),
  fxVolatility: field
    .perAsset(field.volatility)
    .describe("Of the exchange rate: payment currency for one of the asset's."),
  fxCorrelation: field.perAsset(field.correlationCoefficient).describe('Of each asset with that exchange rate.'),
});

export type QuantoSpec = z.output<typeof quanto>;

/** The fields of such models whose prices also move in proportion to their level. */
export const proportionalFields = {
  ...marketFields,
  quanto: quanto.optional().describe('For assets in other currencies than the payments.'),
};

export const volatilityField = field
  .perAsset(volatilityCurveField(field.volatility))
  .describe('Annual, as a fraction.');

/** Lists that do not have an entry for each asset. */
const OTHER_LISTS = ['discreteDividends', 'fittedSurfaces'];

/** The number of assets. Every other list in a model, nested ones too, has one entry for each. */
export function countAssets(spec: { assets?: number }): number {
  const listsIn = (fields: object, path: string[]): { path: string[]; length: number }[] =>
    Object.entries(fields).flatMap(([key, value]) => {
      if (OTHER_LISTS.includes(key)) return [];
      if (Array.isArray(value)) return [{ path: [...path, key], length: value.length }];
      return typeof value === 'object' && !('times' in value) ? listsIn(value, [...path, key]) : [];
    });
  const lists = listsIn(spec, ['model']);
  const assets = spec.assets ?? lists[0]?.length ?? 1;
  const source = spec.assets === undefined ? lists[0]?.path.join('.') : 'model.assets';
  const issues = lists
    .filter(({ length }) => length !== assets)
    .map(({ path, length }) => ({
      path,
      message: `has ${length} ${length === 1 ? 'entry' : 'entries'}, but ${source} makes it ${assets} assets; give one for each`,
    }));
  if (issues.length > 0) throw new StudyError(issues);
  if (assets === 0) refuse('model.assets', 'must be at least 1');
  return assets;
}
