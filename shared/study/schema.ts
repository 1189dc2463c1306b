import { z } from 'zod';
import { contractSchema } from '../contracts/index.js';
import { methodSchema } from '../methods/index.js';
import { modelSchema } from '../models/index.js';

/** One point of a study: all but its sweep, with `method` spelt out as a list. */
export const pointSchema = z.strictObject({
  name: z.string().max(200).optional(),
  seed: z.int().default(1).describe('Any whole number; 0 is an ordinary seed.'),
  tolerance: z
    .number()
    .min(1e-6)
    .max(1)
    .default(0.005)
    .describe('The wanted width of the 95% interval, relative to the price.'),
  model: modelSchema,
  contract: contractSchema,
  method: z.array(methodSchema).min(1).max(20),
  greeks: z.boolean().default(false),
});

export type PointSpec = z.output<typeof pointSchema>;
