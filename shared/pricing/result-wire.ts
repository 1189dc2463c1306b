// Converts results to and from the messages of the coordinator's service.
import type { Json } from '../fields/json.js';
import type { GreekMatrix, Greeks } from '../methods/findings.js';
import { tabulate } from '../numerics/elementary.js';
import type { proto } from '../shards/messages.js';
import { fromMessage, toMessage } from '../shards/wire.js';
import type { Estimate, ScenarioResult } from './result.js';

interface MatrixEntry {
  readonly row: number;
  readonly column: number;
  readonly estimate: Estimate;
}

type PlainGreeks = Omit<Greeks, 'gamma' | 'correlation' | 'parameters'> & {
  readonly gamma?: readonly MatrixEntry[];
  readonly correlation?: readonly MatrixEntry[];
  readonly parameters?: readonly { readonly name: string; readonly estimates: readonly Estimate[] }[];
};

function entriesOf(matrix: GreekMatrix): MatrixEntry[] {
  return matrix.flatMap((cells, row) =>
    cells.flatMap((estimate, column) => (estimate && column >= row ? [{ row, column, estimate }] : [])),
  );
}

/** The diagonal is always whole, so the last entry gives the size. */
function matrixOf(entries: readonly MatrixEntry[]): GreekMatrix {
  const size = entries[entries.length - 1].row + 1;
  const cells = tabulate(size, () => tabulate(size, (): Estimate | null => null));
  for (const { row, column, estimate } of entries) cells[row][column] = cells[column][row] = estimate;
  return cells;
}

function plainGreeks({ gamma, correlation, parameters, ...others }: Greeks): PlainGreeks {
  return {
    ...others,
    gamma: gamma && entriesOf(gamma),
    correlation: correlation && entriesOf(correlation),
    parameters: parameters && Object.entries(parameters).map(([name, estimates]) => ({ name, estimates })),
  };
}

/** Each key keeps its place. */
function restoredGreeks(plain: PlainGreeks): Greeks {
  const { gamma, correlation, parameters } = plain;
  return {
    ...plain,
    ...(gamma && { gamma: matrixOf(gamma) }),
    ...(correlation && { correlation: matrixOf(correlation) }),
    ...(parameters && { parameters: Object.fromEntries(parameters.map(({ name, estimates }) => [name, estimates])) }),
  } as Greeks;
}

export function resultToMessage(result: ScenarioResult): proto.ScenarioResult.$Properties {
  const parameters = Object.entries(result.parameters).map(([field, value]) => ({ field, value }));
  return toMessage('ScenarioResult', { ...result, parameters, greeks: result.greeks && plainGreeks(result.greeks) });
}

/** Restores a result exactly, with its keys in the order of a fresh one. */
export function resultFromMessage(message: proto.ScenarioResult.$Properties): ScenarioResult {
  type Plain = Omit<ScenarioResult, 'parameters' | 'greeks'> & {
    parameters?: { field: string; value: Json }[];
    greeks?: PlainGreeks;
  };
  const plain = fromMessage<Plain>('ScenarioResult', message);
  const { method, status, error, price = null, interval = null, direct = null, decision, solved } = plain;
  const greeks = plain.greeks ? restoredGreeks(plain.greeks) : null;
  const { parameters = [], lower = null, upper = null, european = null, warnings = [], diagnostics } = plain;
  return {
    parameters: Object.fromEntries(parameters.map(({ field, value = null }) => [field, value])),
    ...{ method, status, ...(error !== undefined && { error }) },
    ...{ price, interval, lower, upper, european, direct, greeks, warnings, diagnostics },
    ...(decision && { decision }),
    ...(solved && { solved }),
  };
}
