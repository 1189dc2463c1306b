import { z } from 'zod';
import type { Model } from '../models/model.js';
import type { Contract } from './contract.js';
import { resolveOption } from './option/index.js';
import { optionSchema } from './option/schema.js';
import { resolveTermSheet } from './term-sheet/index.js';
import { termSheetSchema } from './term-sheet/schema.js';

export const contractSchema = z.discriminatedUnion('type', [optionSchema, termSheetSchema]);

/** A study's `contract`, validated and with defaults filled in. */
export type ContractSpec = z.output<typeof contractSchema>;

export function resolveContract(spec: ContractSpec, model: Model): Contract {
  return spec.type === 'term-sheet' ? resolveTermSheet(spec, model) : resolveOption(spec, model);
}
