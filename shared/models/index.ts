import { z } from 'zod';
import { dividendNotices } from '../market/dividends.js';
import { bachelier } from './bachelier.js';
import { blackScholes } from './black-scholes.js';
import { withExDates } from './ex-dates.js';
import { heston } from './heston.js';
import { merton } from './merton.js';
import type { Model, ModelDefinition } from './model.js';
import { stochasticVolRates } from './stochastic-vol-rates.js';

const MODELS = [blackScholes, bachelier, heston, merton, stochasticVolRates];

type Schema = (typeof MODELS)[number]['schema'];

export const modelSchema = z.discriminatedUnion('type', MODELS.map(({ schema }) => schema) as [Schema, ...Schema[]]);

/** A study's `model`, validated and with defaults filled in. */
export type ModelSpec = z.output<typeof modelSchema>;

export function resolveModel(spec: ModelSpec): Model {
  const definition = MODELS.find(({ schema }) => schema.shape.type.value === spec.type) as ModelDefinition;
  const model = withExDates(definition.resolve(spec));
  return { ...model, notices: [...(model.notices ?? []), ...dividendNotices(spec.discreteDividends)] };
}
