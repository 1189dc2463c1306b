// The OpenAPI description of the JSON API.
import { VERSION } from '#generated/version.js';
import { STUDY_STATES } from '../../cluster/status.js';
import { HTTP_CODES } from '../http.js';
import { API_ROOT, OPERATIONS, PARAMETERS, type OperationName } from './operations.js';

type Schema = Readonly<Record<string, unknown>>;

const of = (type: string, description?: string): Schema => ({ type, description });
const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] });
const listOf = (items: Schema, description?: string): Schema => ({ type: 'array', items, description });
const named = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

const [text, count, number] = [of('string'), of('integer'), of('number')];

const SCHEMAS = {
  Study: {
    ...object({ model: of('object'), contract: of('object') }),
    description: "A study file's data, naming no other file. The package's study.schema.json gives every field.",
  },
  Status: object({
    id: text,
    name: orNull(text),
    state: { enum: STUDY_STATES, description: 'A study that has ended is failed if any of its scenarios is.' },
    version: text,
    engine: text,
    submittedAt: of('string', 'RFC 3339.'),
    seconds: of('number', 'Time spent running.'),
    scenarios: object({ done: count, failed: count, total: count }),
    shards: object({ done: count, planned: count }),
    workers: of('integer', 'Connected workers of its engine version.'),
    notice: of('string', 'What holds it up, or empty.'),
    priority: count,
    cpuSeconds: of('number', 'What workers have spent on it.'),
    secondsLeft: orNull(of('number', 'At its recent pace.')),
    earlierEngines: listOf(named('EarlierEngine')),
  }),
  EarlierEngine: {
    ...object({ version: text, engine: text, scenarios: count }),
    description: 'An engine that finished some scenarios before an upgrade.',
  },
  Estimate: object({ value: number, stdError: number }),
  Scenario: object(
    {
      parameters: of('object', "The swept fields' values."),
      method: text,
      status: { enum: ['done', 'failed', 'pending', 'cancelled'] },
      price: orNull(number),
      interval: orNull(listOf(number, 'The two ends of the 95% interval.')),
      lower: orNull(named('Estimate')),
      upper: orNull(named('Estimate')),
      european: orNull(named('Estimate')),
      direct: orNull(number),
      greeks: orNull(of('object')),
      warnings: listOf(text),
      diagnostics: of('object'),
    },
    { error: text, decision: of('object'), solved: of('object') },
  ),
  Result: object({
    formatVersion: count,
    name: orNull(text),
    scenarios: listOf(named('Scenario')),
    run: object(
      { version: text, engine: text, seconds: number, shards: count },
      { earlierEngines: listOf(named('EarlierEngine')) },
    ),
  }),
  Error: object({ error: object({ code: { enum: Object.keys(HTTP_CODES) }, message: text }) }),
};

function answer(description: string, schema: Schema, type = 'application/json'): Schema {
  return { description, content: { [type]: { schema } } };
}

function results(schema: Schema, type?: string): Schema {
  return {
    200: answer('Every scenario has ended.', schema, type),
    202: answer('The result so far: some scenarios are pending.', schema, type),
  };
}

const RESPONSES: Partial<Record<OperationName, Schema>> = {
  describe: { 200: answer('An OpenAPI document.', of('object')) },
  submit: { 201: answer('The study is stored.', named('Status')) },
  list: { 200: answer('One page of studies.', object({ studies: listOf(named('Status')) })) },
  resultsAsJson: results(named('Result')),
  resultsAsCsv: results(text, 'text/csv'),
  delete: { 200: answer('The study is gone.', object({ id: text, deleted: of('boolean') })) },
};

const STUDY_BODY = {
  required: true,
  content: { 'application/json': { schema: named('Study') }, 'application/yaml': { schema: named('Study') } },
};

export function openApi(): Schema {
  const paths: Record<string, Record<string, Schema>> = {};
  for (const { name, method, path, summary, parameters } of OPERATIONS) {
    (paths[path] ??= {})[method.toLowerCase()] = {
      operationId: name,
      summary,
      parameters: [
        ...(path.includes('{id}') ? [{ name: 'id', in: 'path', required: true, schema: text }] : []),
        ...parameters.map((parameter) => ({ name: parameter, in: 'query', ...PARAMETERS[parameter] })),
      ],
      requestBody: name === 'submit' ? STUDY_BODY : undefined,
      responses: {
        ...(RESPONSES[name] ?? { 200: answer("The study's status.", named('Status')) }),
        default: answer('What went wrong, and how to mend it.', named('Error')),
      },
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'snellgrid', version: VERSION, description: 'Every call is safe to repeat.' },
    servers: [{ url: API_ROOT }],
    security: [{ token: [] }],
    paths,
    components: { schemas: SCHEMAS, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
