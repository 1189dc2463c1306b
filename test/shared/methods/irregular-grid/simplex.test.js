import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadHighs, solveWithHighs } from '../../../../dist/bench/grid/programs.js';
import { withKernels } from '../../../../dist/shared/methods/irregular-grid/kernels.js';
import { DualSimplex } from '../../../../dist/shared/methods/irregular-grid/simplex.js';

const highs = await loadHighs();
const dot = (row, x) => x.reduce((total, { column, value }) => total + row[column] * value, 0);

function solve(program) {
  return withKernels((tools) => {
    const simplex = new DualSimplex(tools, program.matrix.length, program.costs.length);
    simplex.pose(program);
    const status = simplex.solve(program.costs.length);
    return { status, x: status === 'optimal' ? simplex.solution() : [] };
  });
}

function expectAsHighs(program) {
  const { cost } = solveWithHighs(highs, program);
  const { status, x } = solve(program);
  expect(status).toBe(cost === undefined ? 'infeasible' : 'optimal');
  if (cost === undefined) return status;
  expect(Math.abs(dot(program.costs, x) - cost)).toBeLessThan(1e-6 * (1 + cost));
  program.matrix.forEach((row, i) => expect(dot(row, x)).toBeCloseTo(program.rightSide[i], 7));
  return status;
}

function programsOf(entry, cost) {
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  return fc
    .tuple(fc.integer({ min: 1, max: 11 }), fc.integer({ min: 1, max: 40 }))
    .chain(([rows, columns]) =>
      fc.record({ matrix: list(list(entry, columns), rows), rightSide: list(entry, rows), costs: list(cost, columns) }),
    );
}

describe('the dual simplex', () => {
  it.each([
    ['general', fc.integer({ min: -999, max: 999 }).map((x) => x / 500), fc.nat(1000)],
    ['degenerate', fc.constantFrom(-1, 0, 0, 1), fc.nat(1)],
  ])('agrees with HiGHS on %s programs', (_, entry, cost) => {
    const programs = fc.sample(fc.noBias(programsOf(entry, cost)), { seed: 1, numRuns: 200 });
    expect(new Set(programs.map(expectAsHighs))).toEqual(new Set(['optimal', 'infeasible']));
  });

  it('takes repeated rows and columns, and rows and columns of zeros', () => {
    const row = [1, 1, 2, 0];
    const program = { matrix: [row, row, [0, 0, 0, 0]], rightSide: [2, 2, 0], costs: [1, 1, 3, 0] };
    expect(expectAsHighs(program)).toBe('optimal');
    expect(expectAsHighs({ ...program, rightSide: [2, 1, 0] })).toBe('infeasible');
    expect(expectAsHighs({ ...program, rightSide: [2, 2, 1] })).toBe('infeasible');
  });

  it('solves a regular lattice, whose ties are all exact and whose optimum is the seven-point stencil', () => {
    const steps = [-2, -1, 0, 1, 2];
    const offsets = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z])));
    const columns = offsets.map(([x, y, z]) => [x, y, z, x * x, y * y, z * z, x * y, x * z, y * z]);
    const costs = offsets.map(([x, y, z]) => (x * x + y * y + z * z) ** 2);
    const matrix = columns[0].map((_, i) => columns.map((column) => column[i]));
    const program = { matrix, rightSide: [0, 0, 0, 1, 1, 1, 0, 0, 0], costs };
    expectAsHighs(program);
    expect(dot(costs, solve(program).x)).toBeCloseTo(3, 10);
  });

  it('calls no solution optimal whose residual is too large', () => {
    // At this size float64 cannot meet the residual's limit.
    const program = {
      matrix: [
        [0.3, 0.7],
        [0.9, -0.11],
      ],
      rightSide: [1 / 3, 1 / 7],
      costs: [1, 1],
    };
    expect(solve(program).status).toBe('optimal');
    const statuses = [1, 1.1, 1.2, 1.3, 1.7].map((k) => solve({ ...program, rightSide: [k * 1e13, 1 / 7] }).status);
    expect(statuses).toContain('undecided');
  });
});
