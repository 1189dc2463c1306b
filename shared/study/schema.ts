import { z } from 'zod';
import { contractSchema } from '../contracts/index.js';
import { DAY_COUNTS } from '../fields/calendar.js';
import { positivePrice } from '../fields/fields.js';
import { methodSchema } from '../methods/index.js';
import { modelSchema } from '../models/index.js';
import { TABLE_FILE } from './quote-files.js';
import { riskFields } from './risk.js';

export const DEFAULT_METHOD = 'regression';

/** One point of a study: all but its sweep, with `method` spelt out as a list. */
export const pointSchema = z.strictObject({
  name: z.string().max(200).optional().describe('A title for reports.'),
  seed: z.int().default(1).describe('Any whole number; 0 is an ordinary seed.'),
  tolerance: z
    .number()
    .min(1e-6)
    .max(1)
    .default(0.005)
    .describe('The wanted width of the 95% interval, relative to the price.'),
  absoluteTolerance: positivePrice
    .optional()
    .describe('The wanted width is this, or the tolerance times the price if that is more.'),
  budget: z
    .number()
    .min(0.1)
    .max(1e7)
    .optional()
    .describe('The most work for a scenario, in seconds of one reference core.'),
  model: modelSchema,
  contract: contractSchema,
  method: z.array(methodSchema).min(1).max(20),
  ...riskFields,
});

export type PointSpec = z.output<typeof pointSchema>;

const tableFile = z.string().regex(TABLE_FILE);

function writtenModel(model: z.ZodObject): z.ZodObject {
  const market = tableFile.optional().describe('A CSV or Excel file with one row for each asset.');
  const { correlation } = model.shape;
  if (!correlation) return model.safeExtend({ market });
  return model.safeExtend({
    market,
    correlation: z.union([correlation, tableFile.describe('A CSV or Excel file that holds the matrix.')]).optional(),
    repairCorrelation: z.boolean().optional().describe('Use the nearest valid correlation if this one is invalid.'),
  });
}

const writtenMethod = z.union([
  z.enum(methodSchema.options.map(({ shape }) => shape.type.value)),
  ...methodSchema.options.map((method: z.ZodObject) =>
    method.shape.type.value === DEFAULT_METHOD ? method.safeExtend({ type: method.shape.type.optional() }) : method,
  ),
]);

const anyNumber = z.union([z.number(), z.string()]);

/** Every form in which a study may be written. It guides the reading of units, messages, and editors' completion. */
export const writtenSchema = pointSchema.extend({
  $schema: z.string().optional(),
  valuationDate: z.iso.date().optional().describe('Today, as in 2027-01-15, so that times may be given as dates.'),
  dayCount: z.enum(DAY_COUNTS).optional().describe('Turns dates into years; actual/365 by default.'),
  model: z.union(modelSchema.options.map(writtenModel)),
  method: z
    .union([writtenMethod, z.array(writtenMethod)])
    .optional()
    .describe('A name, a name with options, or a list of these to compare.'),
  sweep: z
    .union([
      z.record(
        z.string(),
        z.union([z.array(z.unknown()), z.strictObject({ from: anyNumber, to: anyNumber, step: anyNumber })]),
      ),
      z.array(z.record(z.string(), z.unknown())),
      tableFile,
    ])
    .optional()
    .describe('Fields with lists or ranges of values to combine; or a table of scenarios, as rows or as a file.'),
});
