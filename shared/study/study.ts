import { fieldName, refuse, StudyError, type StudyIssue } from '../errors.js';
import { methodOf, METHODS, type MethodSpec } from '../methods/index.js';
import { explain, show } from './explain.js';
import { LIMITS } from './limits.js';
import { resolveProblem, type Problem } from './problem.js';
import type { Json } from './result.js';
import { pointSchema, type PointSpec } from './schema.js';
import { countPoints, isDocument, parametersAt, readSweep, withParameters, type Axis, type Document } from './sweep.js';

/** One sweep point and one method: the unit that is priced, and that succeeds or fails. */
export interface Scenario {
  readonly parameters: Document;
  readonly problem: Problem;
  readonly method: MethodSpec;
  readonly seed: number;
  readonly tolerance: number;
  readonly greeks: boolean;
}

/** A validated study. Scenarios are resolved as they are asked for, so a large sweep takes little memory. */
export interface Study {
  readonly name: string | null;
  /** The study as plain data that needs no other file; `validateStudy` gives the same study for it. */
  readonly document: Document;
  readonly axes: readonly Axis[];
  /** Each scenario's labels, in the order of the result. Methods of one point are adjacent. */
  readonly labels: readonly { readonly parameters: Document; readonly method: string; readonly point: number }[];
  scenario(index: number): Scenario;
}

/** `method` may be absent, a name, a name with options, or a list of these. */
function methodList(method: Json | undefined): Json[] {
  const list: readonly Json[] = Array.isArray(method) ? method : [method ?? {}];
  return list.map((entry) =>
    typeof entry === 'string' ? { type: entry } : isDocument(entry) ? { type: 'regression', ...entry } : entry,
  );
}

function checkMethod(method: MethodSpec, path: StudyIssue['path'], point: PointSpec, problem: Problem): void {
  const { refusal, givesGreeks } = methodOf(method);
  const reason = refusal?.(problem, method);
  if (reason) {
    const able = [...METHODS].filter(([type, other]) => !other.refusal?.(problem, other.schema.parse({ type })));
    refuse(
      path,
      `${method.type} ${reason}; with their default options, these can price it: ${able.map(([type]) => type).join(', ')}`,
    );
  }
  if (point.greeks && !givesGreeks) refuse('greeks', `are not given by ${method.type}; use method regression alone`);
  const { discontinuity } = problem.contract;
  if (point.greeks && discontinuity) {
    refuse(
      'greeks',
      `would be biased, because ${discontinuity} and so its reward can jump; sweep model.spot and take differences instead`,
    );
  }
}

function resolvePoint(base: Document, parameters: Document): Scenario[] {
  const sweepsOptions = Object.keys(parameters).some((field) => field.startsWith('method.'));
  const spelt = sweepsOptions && typeof base.method === 'string' ? { ...base, method: { type: base.method } } : base;
  const written = withParameters(spelt, parameters);
  const data = { ...written, method: methodList(written.method) };
  const asWritten = ({ path, message }: StudyIssue): StudyIssue => ({
    path: path[0] === 'method' && !Array.isArray(written.method) ? path.toSpliced(1, 1) : path,
    message: path.length === 1 && message.includes('use one of name') ? `${message}, sweep` : message,
  });
  const parsed = pointSchema.safeParse(data);
  if (!parsed.success) throw new StudyError(explain(parsed.error.issues, pointSchema, data).map(asWritten));

  const { model, contract, method: methods, seed, tolerance, greeks } = parsed.data;
  const problem = resolveProblem({ model, contract });
  return methods.map((method, i) => {
    checkMethod(method, Array.isArray(written.method) ? ['method', i] : ['method'], parsed.data, problem);
    return { parameters, problem, method, seed, tolerance, greeks };
  });
}

/** Points a complaint about a swept field at the sweep, and says where in the sweep any other arose. */
function blameSweep(issue: StudyIssue, parameters: Document, isFirst: boolean): StudyIssue {
  const name = fieldName(issue.path);
  const within = (a: string, b: string): boolean => a === b || a.startsWith(`${b}.`) || a.startsWith(`${b}[`);
  const swept = Object.keys(parameters).find(
    (field) => within(name, field) || (within(field, name) && issue.message.includes('known key')),
  );
  if (swept) return { path: ['sweep', swept], message: swept === name ? issue.message : `${name} ${issue.message}` };
  const where = Object.entries(parameters).map(([field, value]) => `${field} is ${show(value)}`);
  return isFirst ? issue : { ...issue, message: `${issue.message} (where ${where.join(' and ')})` };
}

/** Checks every scenario of a study before any is priced. Throws a `StudyError`. */
export function validateStudy(document: unknown): Study {
  if (!isDocument(document)) refuse([], 'must be a set of fields, with at least model and contract');
  const { sweep, ...base } = document;
  const axes = readSweep(sweep);
  const labels: Study['labels'][number][] = [];
  const firstOfPoint: number[] = [];
  for (let point = 0; point < countPoints(axes); point++) {
    const parameters = parametersAt(axes, point);
    firstOfPoint.push(labels.length);
    try {
      for (const { method } of resolvePoint(base, parameters)) labels.push({ parameters, method: method.type, point });
    } catch (error) {
      if (!(error instanceof StudyError)) throw error;
      throw new StudyError(error.issues.map((issue) => blameSweep(issue, parameters, point === 0)));
    }
    if (labels.length > LIMITS.scenarios)
      refuse('sweep', `makes more than ${LIMITS.scenarios} scenarios over all methods; split the study`);
  }
  return {
    name: typeof base.name === 'string' ? base.name : null,
    document,
    axes,
    labels,
    scenario(index) {
      const { parameters, point } = labels[index];
      return resolvePoint(base, parameters)[index - firstOfPoint[point]];
    },
  };
}
