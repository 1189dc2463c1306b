import { z } from 'zod';
import type { MethodDefinition } from '../method.js';

const schema = z.strictObject({ type: z.literal('stochastic-grid') });

export const stochasticGrid: MethodDefinition<typeof schema> = {
  schema,
  shards: [],
  refusal: () => 'is not built yet',
  describeWork: () => '',
  price: () => Promise.reject(new Error('stochastic-grid is not built yet')),
};
