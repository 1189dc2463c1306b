import { z } from 'zod';
import { pathCount } from '../../study/fields.js';
import { europeanValue } from '../european.js';
import type { MethodDefinition } from '../method.js';

const schema = z.strictObject({
  type: z.literal('regression'),
  trainingPaths: pathCount.optional(),
  primalPaths: pathCount.optional(),
  dualPaths: pathCount.optional(),
  subPaths: pathCount.optional(),
});

/** Prices European contracts only, so far. */
export const regression: MethodDefinition<typeof schema> = {
  schema,
  shards: [],
  refusal: ({ spec }) => (spec.contract.exercise === 'european' ? undefined : 'prices only european exercise so far'),
  describeWork: () => 'plain paths',
  async price(context, { primalPaths }) {
    const { lower, warnings, diagnostics } = await europeanValue(context, primalPaths);
    return { price: lower.value, lower, warnings, diagnostics };
  },
};
