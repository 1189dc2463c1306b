import { z } from 'zod';
import type { MethodDefinition } from '../method.js';

const schema = z.strictObject({ type: z.literal('projection') });

export const projection: MethodDefinition<typeof schema> = {
  schema,
  shards: [],
  refusal: () => 'is not built yet',
  describeWork: () => '',
  price: () => Promise.reject(new Error('projection is not built yet')),
};
