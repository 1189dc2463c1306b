// Reads a result back from JSON, which anyone may have edited.
import { z } from 'zod';
import { RESULT_FORMAT_VERSION } from '../pricing/result.js';
import { explain } from '../study/explain.js';
import { PlacedError, refuseAt } from '../study/places.js';
import type { SavedResult } from './json.js';

const numbers = z.array(z.number());
const estimate = z.object({ value: z.number(), stdError: z.number() });
const interval = z.tuple([z.number(), z.number()]);
const matrix = z.array(z.array(estimate.nullable()));

const greeks = z
  .object({
    delta: z.array(estimate),
    vega: z.array(estimate),
    rho: estimate,
    names: z.array(z.string()),
    gamma: matrix,
    theta: estimate,
    correlation: matrix,
    dividend: z.array(estimate),
    parameters: z.record(z.string(), z.array(estimate)),
  })
  .partial();

const decision: z.ZodType = z.object({
  side: z.enum(['holder', 'issuer']),
  verdict: z.enum(['exercise', 'hold', 'too-close']),
  exercise: estimate,
  hold: estimate,
  next: z.lazy(() => decision).optional(),
});

const region = z.object({
  axes: z
    .array(z.object({ name: z.string(), low: z.number(), high: z.number() }))
    .min(1)
    .max(2),
  maps: z.array(z.object({ time: z.number(), side: z.string(), rows: z.array(z.string()) })),
});

/** What reports rely on. Anything else that a result holds is kept as it is. */
const schema = z.object({
  name: z.string().nullable(),
  scenarios: z
    .array(
      z.object({
        parameters: z.record(z.string(), z.unknown()),
        method: z.string(),
        status: z.enum(['done', 'failed', 'pending', 'cancelled']),
        error: z.string().optional(),
        price: z.number().nullable(),
        interval: interval.nullable(),
        lower: estimate.nullable(),
        upper: estimate.nullable(),
        european: estimate.nullable(),
        direct: z.number().nullable(),
        greeks: greeks.nullable(),
        decision: decision.optional(),
        solved: z.object({ field: z.string(), value: z.number(), interval }).optional(),
        warnings: z.array(z.string()),
        diagnostics: z.object({
          exercise: z.object({ times: numbers, probabilities: numbers }).optional(),
          boundary: z.object({ times: numbers, levels: z.array(z.number().nullable()) }).optional(),
          exerciseRegion: region.optional(),
        }),
      }),
    )
    .min(1),
  run: z.object({ version: z.string(), seconds: z.number() }),
  study: z.record(z.string(), z.unknown()).optional(),
});

/** Throws a `StudyError` that names the file. */
export function parseSavedResult(text: string, file: string): SavedResult {
  const notResult = 'is not a result; give the JSON that `snellgrid run` writes with --out or --json';
  let data;
  try {
    data = JSON.parse(text);
  } catch (error) {
    refuseAt({ file }, `${notResult} (${(error as Error).message})`);
  }
  if (typeof data?.formatVersion !== 'number') refuseAt({ file }, notResult);
  if (data.formatVersion > RESULT_FORMAT_VERSION) {
    refuseAt({ file }, `has format version ${data.formatVersion}, from a later release; upgrade snellgrid`);
  }
  const { error } = schema.safeParse(data);
  if (error) throw new PlacedError(explain(error.issues, schema, data).map((issue) => ({ ...issue, file })));
  return data;
}
