import { z } from 'zod';
import type { MethodDefinition } from '../method.js';

const schema = z.strictObject({ type: z.literal('irregular-grid') });

export const irregularGrid: MethodDefinition<typeof schema> = {
  schema,
  shards: [],
  refusal: () => 'is not built yet',
  describeWork: () => '',
  price: () => Promise.reject(new Error('irregular-grid is not built yet')),
};
