// Works out, from a result alone, how its scenarios are arranged.
import type { Json } from '../fields/json.js';
import type { ScenarioResult } from '../pricing/result.js';
import { formatParameter } from './digits.js';

export interface Entry {
  readonly scenario: ScenarioResult;
  /** The method's name, numbered where a study uses it more than once at a point. */
  readonly series: string;
  /** Its place along each of the layout's dimensions. */
  readonly at: readonly number[];
  /** Tells it from the other entries, as in `model.rate = 0.05, ssap`. */
  readonly label: string;
}

export interface Dimension {
  readonly name: string;
  readonly values: readonly Json[];
}

export interface Layout {
  readonly entries: readonly Entry[];
  /** The fields that vary, where they form a grid. A table of scenarios has the one dimension `scenario`. */
  readonly dimensions: readonly Dimension[];
  readonly series: readonly string[];
}

/** Numbers the distinct items in order of appearance. */
function distinct<T>(items: readonly T[]): { values: T[]; indices: number[] } {
  const seen = new Map<string, number>();
  const values: T[] = [];
  const indices = items.map((item) => {
    const key = JSON.stringify(item);
    if (!seen.has(key)) seen.set(key, values.push(item) - 1);
    return seen.get(key) as number;
  });
  return { values, indices };
}

/** The swept fields, but for one that only repeats each scenario's `method`. */
export function sweptFields(scenarios: readonly ScenarioResult[]): string[] {
  const fields = new Set(scenarios.flatMap(({ parameters }) => Object.keys(parameters)));
  return [...fields].filter((field) => scenarios.some(({ parameters, method }) => parameters[field] !== method));
}

export function layoutOf(scenarios: readonly ScenarioResult[]): Layout {
  const fields = sweptFields(scenarios)
    .map((name) => ({ name, ...distinct(scenarios.map(({ parameters }) => parameters[name] ?? null)) }))
    .filter(({ values }) => values.length > 1);
  const points = distinct(scenarios.map((_, i) => fields.map(({ indices }) => indices[i])));
  const isGrid = fields.reduce((count, { values }) => count * values.length, 1) === points.values.length;
  const named = fields.find(({ name, values }) => name === 'name' && values.length === points.values.length);
  const listed = { ...points, name: 'scenario', values: named?.values ?? points.values.map((_, i) => i + 1) };
  const axes = isGrid && !named ? fields : [listed];

  const uses = new Map<string, number>();
  const names = scenarios.map(({ method }, i) => {
    const key = `${points.indices[i]} ${method}`;
    const use = (uses.get(key) ?? 0) + 1;
    uses.set(key, use);
    return use > 1 ? `${method} (${use})` : method;
  });
  const series = [...new Set(names)];
  const entries = scenarios.map((scenario, i) => {
    const shown = (name: string): string => formatParameter(scenario.parameters[name] ?? null);
    const settings = named ? [shown('name')] : fields.map(({ name }) => `${name} = ${shown(name)}`);
    const label = [...settings, ...(series.length > 1 || fields.length === 0 ? [names[i]] : [])].join(', ');
    return { scenario, series: names[i], at: axes.map(({ indices }) => indices[i]), label };
  });
  return { entries, dimensions: axes.map(({ name, values }) => ({ name, values })), series };
}

/** At most `most` of the items, evenly spread, with the first and last. */
export function thin<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}
