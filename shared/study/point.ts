// Checks one point of a study and readies its scenarios.
import { fieldName, refuse, StudyError, type FieldPath, type StudyIssue } from '../errors.js';
import type { Calendar } from '../fields/calendar.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import { countAssets } from '../market/fields.js';
import type { WantedGreeks } from '../methods/findings.js';
import { methodOf, METHODS, type MethodSpec } from '../methods/index.js';
import type { MethodDefinition } from '../methods/method.js';
import { resolveProblem, type Problem } from '../problem/problem.js';
import { isDocument, valueAt, type Document } from './document.js';
import { explain } from './explain.js';
import { attempt, hiddenFaults, isAboutAbsentField } from './faults.js';
import { quoteFiles } from './quote-files.js';
import { offerRepair, repairCorrelation, type Repair } from './repair.js';
import { checkSolve, readGreeks, type SolveSpec } from './risk.js';
import { DEFAULT_METHOD, pointSchema, writtenSchema, type PointSpec } from './schema.js';
import { UnitReader } from './units.js';

/** What the scenarios of one sweep point share, and their methods. */
export interface Point {
  readonly problem: Problem;
  readonly methods: readonly MethodSpec[];
  readonly seed: number;
  readonly tolerance: number;
  readonly absoluteTolerance?: number;
  /** Seconds of one reference core. */
  readonly budget?: number;
  /** Absent where the study asks for none. */
  readonly wantedGreeks?: WantedGreeks;
  readonly solve?: SolveSpec;
  /** Set where `repairCorrelation` changed the correlation. */
  readonly repair?: Repair;
}

export const NAMES_A_FILE =
  'names a file, which is not read here; put its numbers in its place. Files are read only by the snellgrid command ' +
  "(a cluster gets them from `snellgrid submit`), for the model's tables and a whole sweep";

/** `method` may be absent, a name, a name with options, or a list of these. */
function methodList(method: Json | undefined): Json[] {
  const list: readonly Json[] = Array.isArray(method) ? method : [method ?? {}];
  return list.map((entry) =>
    typeof entry === 'string' ? { type: entry } : isDocument(entry) ? { type: DEFAULT_METHOD, ...entry } : entry,
  );
}

function refusalOf(definition: MethodDefinition, problem: Problem, options: { type: string }): string | undefined {
  const { whyNotOnePayment } = problem.contract;
  if (whyNotOnePayment && !definition.pricesAnyContract)
    return `prices only one payment on exercise, and this contract ${whyNotOnePayment}`;
  if (problem.model.assets > LIMITS.assetsWithMatrix && !definition.pricesAnyContract)
    return `takes at most ${LIMITS.assetsWithMatrix} assets`;
  return definition.refusal?.(problem, options);
}

function checkMethod(method: MethodSpec, path: FieldPath, greeks: boolean, problem: Problem): void {
  const reason = refusalOf(methodOf(method), problem, method);
  if (reason) {
    const able = [...METHODS].filter(
      ([type, other]) => !refusalOf(other, problem, { ...other.schema.parse({ type }), type }),
    );
    const others = able.map(([type]) => type).join(', ');
    refuse(path, `${method.type} ${reason}${others && `; with their default options, these can price it: ${others}`}`);
  }
  if (greeks && !methodOf(method).givesGreeks)
    refuse('greeks', `are not given by ${method.type}; use method regression alone`);
}

export function isFileName(value: Json | undefined): value is string {
  return typeof value === 'string' && /[/\\]|\.[a-z]/i.test(value);
}

/** The fields that name files, as faults for a reader that opens none. */
export function namedFiles({ model, sweep }: Document): StudyIssue[] {
  const { market, correlation } = isDocument(model) ? model : ({} as Document);
  const fields = [
    market !== undefined && ['model', 'market'],
    isFileName(correlation) && ['model', 'correlation'],
    ...quoteFiles(model).map(({ path }) => path),
    typeof sweep === 'string' && ['sweep'],
  ];
  return fields.filter((path) => path !== false).map((path) => ({ path, message: NAMES_A_FILE }));
}

/** Drops complaints that a field is missing where it is evidently misspelt, or would come from a file. */
function withoutEchoes(issues: readonly StudyIssue[], data: Document): StudyIssue[] {
  const misspelt = issues.flatMap(({ path, suggestion }) => (suggestion ? [fieldName(path.with(-1, suggestion))] : []));
  const namesMarketFile = valueAt(data, ['model', 'market']) !== undefined;
  const excused = new Set([...misspelt, ...(namesMarketFile ? ['model.spot', 'model.volatility'] : [])]);
  return issues.filter((issue) => !(excused.has(fieldName(issue.path)) && isAboutAbsentField(issue, data)));
}

const isMatrix = (value: Json): value is Json[] => Array.isArray(value) && Array.isArray(value[0]);

/** Resolves the points of one study, doing once the work on matrices that they share. */
export class PointResolver {
  readonly units: UnitReader;
  /** Matrices that have passed the schema, with the field that they passed as. */
  private readonly checked = new WeakMap<object, string>();
  private readonly repairs = new WeakMap<object, Repair | undefined>();

  constructor(calendar: Calendar | undefined) {
    this.units = new UnitReader(calendar);
  }

  /** Throws a `StudyError` with every fault that can be found. */
  resolve(written: Document): Point {
    const issues = namedFiles(written);
    const data = this.units.read(writtenSchema, written, issues) as Document;
    const spec = this.parse(data, issues);
    const point = spec && issues.length === 0 ? attempt(issues, () => this.ready(spec, data)) : undefined;
    if (point) return point;
    throw new StudyError(withoutEchoes([...issues, ...hiddenFaults(data, issues)], data));
  }

  private parse(data: Document, issues: StudyIssue[]): PointSpec | undefined {
    const { repairCorrelation: repair, ...model } = isDocument(data.model) ? data.model : ({} as Document);
    if (repair !== undefined && (typeof repair !== 'boolean' || model.type === 'stochastic-vol-rates')) {
      const message =
        typeof repair === 'boolean' ? 'is only for a model with a correlation; remove it' : 'must be true or false';
      issues.push({ path: ['model', 'repairCorrelation'], message });
    }
    const matrices = Object.entries(model).filter((entry): entry is [string, Json[]] => isMatrix(entry[1]));
    const known = matrices.filter(([key, matrix]) => this.checked.get(matrix) === key);
    const light = { ...model, ...Object.fromEntries(known.map(([key]) => [key, [[1]]])) };
    const input = { ...data, model: isDocument(data.model) ? light : data.model, method: methodList(data.method) };
    const parsed = pointSchema.safeParse(input);
    if (parsed.success) {
      for (const [key, matrix] of matrices) this.checked.set(matrix, key);
      return { ...parsed.data, model: { ...parsed.data.model, ...Object.fromEntries(matrices) } };
    }
    for (const issue of explain(parsed.error.issues, writtenSchema, input)) {
      const { path } = issue;
      const inList = path[0] === 'method' && !Array.isArray(data.method) ? path.toSpliced(1, 1) : path;
      const isName = inList.at(-1) === 'type' && typeof valueAt(data, inList.slice(0, -1)) === 'string';
      issues.push({ ...issue, path: isName ? inList.slice(0, -1) : inList });
    }
    return undefined;
  }

  private repair({ model }: PointSpec): Repair | undefined {
    if (!('correlation' in model)) return undefined;
    const [assets, { correlation }] = [countAssets(model), model];
    if (typeof correlation === 'number') return repairCorrelation(assets, correlation);
    if (!this.repairs.has(correlation)) this.repairs.set(correlation, repairCorrelation(assets, correlation));
    return this.repairs.get(correlation);
  }

  private ready(spec: PointSpec, data: Document): Point {
    const { model, contract, method: methods, seed, tolerance, absoluteTolerance, budget, solve } = spec;
    const greeks = spec.greeks !== false;
    const repair = valueAt(data, ['model', 'repairCorrelation']) ? this.repair(spec) : undefined;
    const used = repair && 'correlation' in model ? { ...model, correlation: repair.correlation } : model;
    const issues: StudyIssue[] = [];
    const problem = attempt(issues, () => resolveProblem({ model: used, contract }));
    if (!problem) {
      throw new StudyError(
        'correlation' in model ? offerRepair(issues, countAssets(model), model.correlation) : issues,
      );
    }
    methods.forEach((method, i) =>
      attempt(issues, () =>
        checkMethod(method, Array.isArray(data.method) ? ['method', i] : ['method'], greeks, problem),
      ),
    );
    const wantedGreeks = attempt(issues, () => readGreeks(spec, problem));
    if (solve) attempt(issues, () => checkSolve(solve, problem));
    const sized = methods.some((method) => methodOf(method).pricesAnyContract);
    const unheeded = sized
      ? undefined
      : (['budget', 'absoluteTolerance'] as const).find((key) => spec[key] !== undefined);
    if (unheeded)
      issues.push({
        path: [unheeded],
        message: 'is only for method regression, as the others take their counts of paths as given; remove it',
      });
    if (issues.length > 0) throw new StudyError(issues);
    const settings = { methods, seed, tolerance, absoluteTolerance, budget, wantedGreeks, solve };
    if (!repair) return { problem, ...settings };
    const warned = { ...problem.contract, warnings: [...problem.contract.warnings, repair.warning] };
    return { problem: { ...problem, contract: warned }, ...settings, repair };
  }
}
