// The routes of the JSON API and their parameters, stated once for the server and for its description.
import { ClusterError, HIGHEST_PRIORITY } from '../../cluster/status.js';

/** Within one version, routes and fields are only added. */
export const API_ROOT = '/api/v1';

export const PARAMETERS = {
  priority: {
    description: 'The highest runs first. A new study has 0, and a stored one keeps its own.',
    schema: { type: 'integer', minimum: -HIGHEST_PRIORITY, maximum: HIGHEST_PRIORITY },
  },
  wait: {
    description: 'Holds the answer until the study has ended, for at most so many seconds.',
    schema: { type: 'number', minimum: 0, maximum: 86_400 },
  },
  offset: { description: 'The studies to pass over.', schema: { type: 'integer', minimum: 0, maximum: 1e9 } },
  limit: { description: 'The most to list; 100 by default.', schema: { type: 'integer', minimum: 1, maximum: 1000 } },
} as const;

export type Query = { readonly [Name in keyof typeof PARAMETERS]?: number };

export interface Operation<Name extends string = string> {
  readonly name: Name;
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly summary: string;
  readonly parameters: readonly (keyof Query)[];
}

function operation<Name extends string>(
  name: Name,
  route: `${Operation['method']} /${string}`,
  summary: string,
  ...parameters: (keyof Query)[]
): Operation<Name> {
  const [method, path] = route.split(' ');
  return { name, method: method as Operation['method'], path, summary, parameters };
}

export const OPERATIONS = [
  operation('describe', 'GET /openapi.json', 'This description'),
  operation('submit', 'POST /studies', 'Store a study and start it; the same study gets the same id', 'priority'),
  operation('list', 'GET /studies', 'List stored studies, newest first', 'offset', 'limit'),
  operation('status', 'GET /studies/{id}', "A study's progress", 'wait'),
  operation(
    'resultsAsJson',
    'GET /studies/{id}/results.json',
    'The result, as `snellgrid run --json` gives it',
    'wait',
  ),
  operation('resultsAsCsv', 'GET /studies/{id}/results.csv', 'The result, a row for each scenario', 'wait'),
  operation('cancel', 'POST /studies/{id}/cancel', 'Stop a study, and keep its finished scenarios'),
  operation('rerun', 'POST /studies/{id}/rerun', 'Run what failed, was cancelled or is missing'),
  operation('pause', 'POST /studies/{id}/pause', "Free a study's workers until it is resumed"),
  operation('resume', 'POST /studies/{id}/resume', 'Carry on a paused study'),
  operation('delete', 'DELETE /studies/{id}', 'Delete a study and its results'),
];

export type OperationName = (typeof OPERATIONS)[number]['name'];

export function readQuery({ parameters }: Operation, given: URLSearchParams): Query {
  const entries = [...given].map(([name, text]) => {
    const known = parameters.find((parameter) => parameter === name);
    if (!known) {
      const mend = parameters.length > 0 ? `it takes ${parameters.join(' and ')}` : 'it takes none';
      throw new ClusterError('invalid', `this route has no parameter ${JSON.stringify(name.slice(0, 64))}; ${mend}`);
    }
    const { type, minimum, maximum } = PARAMETERS[known].schema;
    const value = text.trim() ? Number(text) : NaN;
    if (value >= minimum && value <= maximum && (type === 'number' || Number.isInteger(value))) return [name, value];
    const kind = type === 'number' ? 'number' : 'whole number';
    throw new ClusterError('invalid', `${name} must be a ${kind} from ${minimum} to ${maximum}`);
  });
  return Object.fromEntries(entries);
}
