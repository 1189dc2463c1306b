import { fieldName, refuse, StudyError, type FieldPath, type StudyIssue } from '../errors.js';
import { Calendar, DAY_COUNTS } from '../fields/calendar.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import { suggest } from '../fields/nearest.js';
import { DATE_MEND, parseDate } from '../fields/quantities.js';
import type { MethodSpec } from '../methods/index.js';
import { folded } from './document.js';
import { effortMeter } from './effort.js';
import { show } from './explain.js';
import { attempt, isAboutAbsentField } from './faults.js';
import { NAMES_A_FILE, PointResolver, type Point } from './point.js';
import { writtenSchema } from './schema.js';
import { respell } from './spelling.js';
import * as sweeps from './sweep.js';
import { isDocument, isWithin, parametersAt, withParameters, type Axis, type Document } from './sweep.js';
import { UnitReader } from './units.js';

/** One sweep point and one method: the unit that is priced, and that succeeds or fails. */
export interface Scenario extends Omit<Point, 'methods'> {
  readonly parameters: Document;
  readonly method: MethodSpec;
}

/** A validated study. Scenarios are resolved as they are asked for, so a large sweep takes little memory. */
export interface Study {
  readonly name: string | null;
  /**
   * The study as plain data that needs no other file; `validateStudy` gives the same study for it. Times are in years
   * and proportions are fractions, but for one such as `400%` that would draw a question as a plain number.
   */
  readonly document: Document;
  /** The document's sweep. */
  readonly axes: readonly Axis[];
  /** Each scenario's labels, in the order of the result. Methods of one point are adjacent. */
  readonly labels: readonly { readonly parameters: Document; readonly method: string; readonly point: number }[];
  /** Set where the study has a valuation date. */
  readonly calendar?: Calendar;
  /** What the user should know of how the study was read; unlike a warning, it casts no doubt on a price. */
  readonly notices: readonly string[];
  scenario(index: number): Scenario;
}

/** A study as written, with its sweep read. */
interface Draft {
  readonly base: Document;
  readonly sweep: Json;
  readonly axes: readonly Axis[];
}

/** After this many points with faults, the rest are unlikely to show another kind. */
const MOST_FAULTY_POINTS = 100;

/** A sweep may give each point a notice of its own, of which nobody reads more than these. */
const MOST_NOTICES = 20;

/** Faults are slow to find in a large model, so a point counts once more for each this many characters of it. */
const CHARACTERS_PER_POINT = 2000;

/** Points a complaint about a swept field at the sweep, and says where in the sweep any other arose. */
function blameSweep(issue: StudyIssue, { sweep, axes }: Draft, point: number): StudyIssue {
  const parameters = parametersAt(axes, point);
  const name = fieldName(issue.path);
  const isUnknown = issue.code === 'unknown-key';
  const swept = Object.keys(parameters).findLast(
    (field) => isWithin(name, field) || (isUnknown && isWithin(field, name)),
  );
  if (swept) {
    const ofKey: FieldPath = Array.isArray(sweep) ? ['sweep', 0, swept] : ['sweep', swept];
    const path = isUnknown && isWithin(swept, name) ? ofKey : sweeps.sweepPath(sweep, axes, point, swept);
    return { ...issue, path, message: swept === name ? issue.message : `${name} ${issue.message}` };
  }
  const where = Object.entries(parameters)
    .slice(0, 5)
    .map(([field, value]) => `${field} is ${show(value)}`);
  return point === 0 ? issue : { ...issue, message: `${issue.message} (where ${where.join(' and ')})` };
}

/** The methods of each point. Faults join `issues`. */
function checkPoints(draft: Draft, resolver: PointResolver, issues: StudyIssue[]): string[][] {
  const { base, axes } = draft;
  const points = sweeps.countPoints(axes);
  const meter = effortMeter(points, axes.flatMap(({ fields }) => fields).length);
  const methods: string[][] = [];
  let [scenarios, faulty] = [0, 0];
  for (let index = 0; index < points && faulty < MOST_FAULTY_POINTS; index++) {
    const found: StudyIssue[] = [];
    const point = attempt(found, () => resolver.resolve(withParameters(base, parametersAt(axes, index))));
    if (!point) {
      const blamed = found.map((issue) => blameSweep(issue, draft, index));
      issues.push(...blamed);
      faulty += 1 + JSON.stringify([base, parametersAt(axes, index)]).length / CHARACTERS_PER_POINT;
      continue;
    }
    meter(point, index);
    for (const notice of point.problem.notices) resolver.units.notices.add(notice);
    methods.push(point.methods.map(({ type }) => type));
    if (scenarios + point.methods.length + (points - index - 1) > LIMITS.scenarios) {
      refuse('sweep', `makes more than ${LIMITS.scenarios} scenarios over all methods; split the study`);
    }
    scenarios += point.methods.length;
  }
  return methods;
}

/** The axes with every value read in the units of its field, at the first point that has it. */
function readAxes({ base, axes }: Draft, units: UnitReader): Axis[] {
  let stride = sweeps.countPoints(axes);
  return axes.map(({ fields, rows }) => {
    stride /= rows.length;
    const read = (value: Json, field: string, point: number): Json => {
      if (typeof value === 'number') return value;
      const around = withParameters(withParameters(base, parametersAt(axes, point)), { [field]: value });
      return sweeps.parameterIn(units.read(writtenSchema, around, []) as Document, field);
    };
    return { fields, rows: rows.map((row, r) => row.map((value, i) => read(value, fields[i], r * stride))) };
  });
}

function readCalendar(date: Json | undefined, written: Json | undefined, issues: StudyIssue[]): Calendar | undefined {
  const dayCount = DAY_COUNTS.find((name) => name === folded(String(written)).replace(/\bact\b/g, 'actual'));
  if (written !== undefined && !dayCount) {
    issues.push({ path: ['dayCount'], message: `cannot be ${show(written)}; ${suggest(written, DAY_COUNTS)}` });
  } else if (written !== undefined && date === undefined) {
    const message = 'only turns dates into years, which needs a valuationDate; add one, or remove it';
    issues.push({ path: ['dayCount'], message, code: 'needs-valuation-date' });
  }
  const today = typeof date === 'string' ? parseDate(date) : undefined;
  if (today !== undefined) return new Calendar(today, dayCount);
  if (date !== undefined) issues.push({ path: ['valuationDate'], message: `is ${show(date)}; ${DATE_MEND}` });
  return undefined;
}

/** Throws the first issue about each field. */
function refuseAll(issues: readonly StudyIssue[]): never {
  const firsts = new Map<string, StudyIssue>();
  for (const issue of issues) if (!firsts.has(fieldName(issue.path))) firsts.set(fieldName(issue.path), issue);
  const hasBadToday = firsts.has('valuationDate');
  const kept = [...firsts.values()].filter(({ code }) => !(hasBadToday && code === 'needs-valuation-date'));
  throw new StudyError(kept);
}

function draftOf(base: Document, sweep: Json, issues: StudyIssue[]): Draft {
  const axes = attempt(issues, () =>
    typeof sweep === 'string' ? refuse('sweep', NAMES_A_FILE) : sweeps.readSweep(sweep),
  );
  if (axes) return { base, sweep, axes };
  // The rest of the study is still checked, though what is missing from it may be in the sweep.
  const found: StudyIssue[] = [];
  attempt(found, () => new PointResolver(new Calendar(0)).resolve(base));
  const certain = found.filter((issue) => !isAboutAbsentField(issue, base) && issue.code !== 'before-valuation-date');
  refuseAll([...issues, ...certain]);
}

/** Checks every scenario of a study before any is priced. Throws a `StudyError` with all the faults found. */
export function validateStudy(input: unknown): Study {
  if (!isDocument(input)) refuse([], 'must be a set of fields, with at least model and contract');
  const { sweep = null, valuationDate, dayCount, ...written } = respell(input) as Record<string, Json>;
  delete written.$schema;
  const issues: StudyIssue[] = [];
  const calendar = readCalendar(valuationDate, dayCount, issues);
  const draft = draftOf(written, sweep, issues);
  const resolver = new PointResolver(calendar);
  const methods = checkPoints(draft, resolver, issues);
  if (issues.length > 0) refuseAll(issues);

  const canonical = new UnitReader(calendar, true);
  // Swept fields hold their first values, since any others that were written for them have not been checked.
  const first = { ...withParameters(written, parametersAt(draft.axes, 0)) };
  if (typeof written.name === 'string') first.name = written.name.slice(0, 200);
  else if (first.name !== written.name) delete first.name;
  const base = canonical.read(writtenSchema, first, []) as Document;
  const [axes, numericAxes] = [readAxes(draft, canonical), readAxes(draft, resolver.units)];
  const labels = methods.flatMap((types, point) => {
    const parameters = parametersAt(numericAxes, point);
    return types.map((method, place) => ({ parameters, method, point, place }));
  });
  return {
    name: typeof base.name === 'string' ? base.name : null,
    document: axes.length > 0 ? { ...base, sweep: sweeps.writeSweep(axes, Array.isArray(sweep)) } : base,
    axes,
    calendar,
    notices: [...resolver.units.notices].slice(0, MOST_NOTICES),
    labels: labels.map(({ parameters, method, point }) => ({ parameters, method, point })),
    scenario(index) {
      const { parameters, point, place } = labels[index];
      const { methods: specs, ...shared } = resolver.resolve(withParameters(written, parametersAt(draft.axes, point)));
      return { ...shared, parameters, method: specs[place] };
    },
  };
}
