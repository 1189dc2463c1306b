import { refuse } from '../../errors.js';
import { forEachAsset } from '../../fields/fields.js';
import * as field from '../../fields/fields.js';
import { weightedSum } from '../../formulas/range.js';
import type { Model } from '../../models/model.js';
import type { UnderlyingDefinition } from './underlying.js';

export const basketFields = {
  weights: field.perAsset(field.amount).optional().describe('1/d each by default; negative ones make spreads.'),
};

export function resolveWeights({ weights }: { weights?: number | number[] }, { assets }: Model): readonly number[] {
  const list = forEachAsset(weights ?? 1 / assets, assets);
  if (list.length !== assets)
    refuse('contract.weights', `has ${list.length} entries for ${assets} assets; give one for each`);
  if (list.every((weight) => weight === 0)) refuse('contract.weights', 'are all 0; give at least one asset a weight');
  return list;
}

/** Σ wᵢSᵢ. */
export const basket: UnderlyingDefinition<'basket', typeof basketFields> = {
  name: 'basket',
  fields: basketFields,
  resolve(spec, model) {
    const weights = resolveWeights(spec, model);
    return {
      history: 'none',
      weights,
      range: (prices) => weightedSum(weights, prices),
      attach(update, { prices }) {
        const value = update.with({ weights, prices }).keep('sum(weights * prices)');
        return { value, dependence: { kind: 'basket', weights, value } };
      },
    };
  },
};
