// The JSON Schema that gives editors completion. The build writes it to dist/generated/study.schema.json.
import { z } from 'zod';
import { unitOf, type Unit } from '../fields/fields.js';
import { valueAt } from './document.js';
import { fieldsOf } from './forms.js';
import { QUOTE_FIELDS, TABLE_FILE } from './quote-files.js';
import { writtenSchema } from './schema.js';

type Node = z.core.JSONSchema.BaseSchema;

const PERCENTAGE = String.raw`^[-+]?[0-9.]+ ?(%|bps?)$`;
const TENOR_OR_DATE = String.raw`^(([0-9.]+ ?[DWMYdwmy])+|\d{4}-\d\d-\d\d)$`;

const patternOf = (unit: Unit): string | undefined =>
  unit === 'amount' ? undefined : unit === 'time' || unit === 'date' ? TENOR_OR_DATE : PERCENTAGE;

/** A sweep or a market file may give any other field that the validator requires. */
const ALWAYS_REQUIRED = ['model', 'contract', 'type', 'times', 'values', 'from', 'to', 'step'];

/** The validator never sees a table's name, since the command has put its quotes there by then. */
function allowQuoteFiles(model: Node): void {
  const file: Node = { type: 'string', pattern: TABLE_FILE.source };
  for (const field of QUOTE_FIELDS) {
    const keys = field.split('.').flatMap((key) => ['properties', key]);
    const node = valueAt(model, keys) as Node | undefined;
    if (!node) continue;
    const list = node.anyOf?.find((form) => typeof form === 'object' && form.type === 'array');
    if (list) list.items = { anyOf: [list.items as Node, file] };
    (valueAt(model, keys.slice(0, -1)) as Record<string, Node>)[keys[keys.length - 1]] = {
      description: node.description,
      anyOf: [node, file],
    };
  }
}

export function studyJsonSchema(): Node {
  const schema = z.toJSONSchema(writtenSchema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      if (jsonSchema.required) jsonSchema.required = jsonSchema.required.filter((key) => ALWAYS_REQUIRED.includes(key));
      // Its pattern says as much, and not every validator knows formats.
      delete jsonSchema.format;
      if (!(zodSchema instanceof z.ZodNumber)) return;
      const pattern = patternOf(unitOf(zodSchema));
      if (pattern) Object.assign(jsonSchema, { type: ['number', 'string'], pattern });
    },
  });
  const properties = schema.properties as Record<string, Node>;
  const [product] = properties.sweep.anyOf as Node[];
  const swept = fieldsOf(writtenSchema.omit({ $schema: true, valuationDate: true, dayCount: true, sweep: true }));
  const values = { $ref: '#/properties/sweep/anyOf/0/additionalProperties' };
  product.properties = Object.fromEntries(swept.map((field) => [field, values]));
  const [option] = (properties.contract.oneOf ?? properties.contract.anyOf) as Node[];
  const { weights } = option.properties as Record<string, Node>;
  const shares: Node = { type: ['number', 'string'], pattern: PERCENTAGE };
  weights.anyOf = [shares, { type: 'array', items: shares }];
  for (const model of properties.model.anyOf as Node[]) allowQuoteFiles(model);
  return { title: 'snellgrid study', ...schema };
}
