import { methodOf } from '../../shared/methods/index.js';
import type { Problem } from '../../shared/problem/problem.js';
import { formatParameter } from '../../shared/report/digits.js';
import { printable } from '../../shared/report/escape.js';
import { safeJson } from '../../shared/report/json.js';
import { thin } from '../../shared/report/layout.js';
import { forwardTable } from '../../shared/report/market.js';
import { counted, type Table } from '../../shared/report/summary.js';
import type { Document } from '../../shared/study/document.js';
import type { Scenario, Study } from '../../shared/study/study.js';
import { readStudy } from '../read-study.js';
import { formatRemarks, formatTable, paragraphs } from '../terminal.js';
import { marketTables, matrixTable } from './market-tables.js';
import { sheetTables } from './sheet-calendar.js';

const MOST_SCENARIOS_SHOWN = 20;

/** What `check` says of one scenario. */
interface Plan {
  readonly parameters: Document;
  readonly method: string;
  readonly work: string;
  readonly warnings: readonly string[];
}

function planOf({ parameters, method, problem }: Scenario): Plan {
  const work = problem.timeline.steps === 0 ? 'none: it expires today' : methodOf(method).describeWork(problem, method);
  return {
    parameters,
    method: method.type,
    work,
    warnings: [...(problem.model.warnings ?? []), ...problem.contract.warnings],
  };
}

function describeContract({ spec, model, contract }: Problem): string {
  if (spec.contract.type === 'term-sheet') {
    return `term sheet, ${counted(spec.contract.events.length, 'event')} on ${counted(contract.dates.length, 'date')}`;
  }
  const { exercise, type, underlying, payoff } = spec.contract;
  const written = model.assets > 1 || underlying !== 'basket' ? ` on the ${underlying}` : '';
  const dates = contract.dates.filter(({ canExercise }) => canExercise).length;
  return `${exercise} ${type === 'custom' ? `payoff ${payoff}` : `${type}${written}`}, ${counted(dates, 'exercise date')}`;
}

function describeProblem({ problem, tolerance, absoluteTolerance }: Scenario): string {
  const { spec, model, timeline } = problem;
  const years = Number(timeline.maturity.toPrecision(4));
  const lines = [
    `model:     ${spec.model.type}, ${counted(model.assets, 'asset')}`,
    `contract:  ${describeContract(problem)} in ${years} year${years === 1 ? '' : 's'}`,
    `tolerance: ${formatParameter(100 * tolerance)}% of the price${absoluteTolerance ? `, or ${formatParameter(absoluteTolerance)} if that is more` : ''}`,
  ];
  return lines.map(printable).join('\n');
}

const words = (heading: string): Table['columns'][number] => ({ heading, numeric: false });

/** The market as it was understood. A repaired matrix is shown at any size, since no file of the user's has it. */
function inputTables({ problem: { spec, model }, repair }: Scenario): Table[] {
  const names = spec.model.names ?? model.market.spots.map((_, i) => String(i + 1));
  const inputs = { ...spec.model, weight: 'weights' in spec.contract ? spec.contract.weights : undefined } as Record<
    string,
    unknown
  >;
  const isNamed = spec.model.names !== undefined;
  if (!Array.isArray(repair?.correlation)) return marketTables(inputs as Document, names, isNamed);
  delete inputs.correlation;
  const cells = repair.correlation.map((row) => row.map((entry) => entry.toFixed(6)));
  return [...marketTables(inputs as Document, names, isNamed), matrixTable('The correlation used', names, cells)];
}

function planTable({ axes, labels }: Study, plans: readonly Plan[]): Table {
  const fields = axes.flatMap((axis) => axis.fields).filter((field) => field !== 'method');
  return {
    title: plans.length < labels.length ? `A sample of ${plans.length} scenarios` : undefined,
    columns: [
      ...fields.map((heading) => ({ heading, numeric: typeof plans[0].parameters[heading] === 'number' })),
      words('method'),
      words('work expected'),
    ],
    rows: plans.map(({ parameters, method, work }) => [
      ...fields.map((field) => formatParameter(parameters[field])),
      method,
      work,
    ]),
  };
}

export async function check(file: string, { json }: { json?: boolean }): Promise<void> {
  const study = await readStudy(file);
  const indices = [...study.labels.keys()];
  const plans = (json ? indices : thin(indices, MOST_SCENARIOS_SHOWN)).map((index) => planOf(study.scenario(index)));
  const first = study.scenario(0);
  if (json) {
    const repairedCorrelation = first.repair?.correlation;
    return console.log(safeJson({ formatVersion: 1, study: study.document, repairedCorrelation, scenarios: plans }));
  }
  const heading = `${printable(file)} is valid: ${counted(indices.length, 'scenario')}${study.axes.length > 0 ? ', of which the first has' : ''}`;
  const { spec, model } = first.problem;
  const calendar = spec.contract.type === 'term-sheet' ? sheetTables(spec.contract, model.assets, study.calendar) : [];
  const tables = await Promise.all(
    [...inputTables(first), forwardTable(first.problem), ...calendar, planTable(study, plans)].map(formatTable),
  );
  const warnings = [...new Set(plans.flatMap((plan) => plan.warnings))].map((text) => ({
    kind: 'warning' as const,
    text,
  }));
  process.stdout.write(paragraphs(`${heading}\n${describeProblem(first)}`, ...tables, formatRemarks(warnings)));
}
