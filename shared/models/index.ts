import { z } from 'zod';
import { marketNotices } from '../market/notices.js';
import { bachelier } from './bachelier.js';
import { blackScholes } from './black-scholes.js';
import { heston } from './heston.js';
import { localVolatility } from './local-volatility.js';
import { withMarketTerms } from './market-terms.js';
import { merton } from './merton.js';
import type { Model, ModelDefinition } from './model.js';
import { stochasticVolRates } from './stochastic-vol-rates.js';

const MODELS = [blackScholes, bachelier, heston, merton, stochasticVolRates, localVolatility];

type Schema = (typeof MODELS)[number]['schema'];

export const modelSchema = z.discriminatedUnion('type', MODELS.map(({ schema }) => schema) as [Schema, ...Schema[]]);

/** A study's `model`, validated and with defaults filled in. */
export type ModelSpec = z.output<typeof modelSchema>;

export function resolveModel(spec: ModelSpec): Model {
  const definition = MODELS.find(({ schema }) => schema.shape.type.value === spec.type) as ModelDefinition;
  const model = withMarketTerms(definition.resolve(spec));
  return { ...model, notices: [...(model.notices ?? []), ...marketNotices(spec)] };
}
