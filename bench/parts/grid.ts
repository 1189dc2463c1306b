import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withKernels } from '../../shared/methods/irregular-grid/kernels.js';
import type { Grid } from '../../shared/methods/irregular-grid/points.js';
import { neighbourCounts, RowFinder } from '../../shared/methods/irregular-grid/rows.js';
import { sum, tabulate } from '../../shared/numerics/elementary.js';
import { runStudy } from '../../shared/pricing/run-study.js';
import { validateStudy } from '../../shared/study/study.js';
import { withReuse } from '../../worker/reuse.js';
import { ThreadPool } from '../../worker/thread-pool.js';
import { timed, type Benchmark, type Report } from '../benchmark.js';
import {
  byDistance,
  generatorProgram,
  loadHighs,
  processorTimed,
  solveWithHighs,
  standardGrid,
} from '../grid/programs.js';

const THREADS = 2;
/** The Bermudan geometric put on five assets, from Table 5.1 of Berridge and Schumacher. */
const TRUE_PRICE = 1.3421;

/** Prices that put as a new process would: on new threads, with only the disk's cache. */
async function priceTimed(folder: string, points: number, volatility = 0.2): Promise<[number, number]> {
  const study = validateStudy({
    model: { type: 'black-scholes', assets: 5, spot: 40, volatility, correlation: 0.25, rate: 0.06 },
    contract: { type: 'put', underlying: 'geometric', strike: 40, maturity: 1, exercise: 'bermudan', dates: 10 },
    method: { type: 'irregular-grid', points },
  });
  const pool = new ThreadPool(THREADS);
  const executor = withReuse(pool, { folder, bytes: 1 << 30 });
  const [{ scenarios }, seconds] = await timed(() => runStudy(study, executor, { concurrency: 1 }));
  await pool.close();
  if (scenarios[0].price === null) throw new Error(scenarios[0].error);
  return [scenarios[0].price, seconds];
}

async function measureReuse(report: Report, folder: string): Promise<void> {
  const [price, cold] = await priceTimed(folder, 50_000);
  report.target('5 assets, 50,000 points, from cold', `${cold.toFixed(1)} s`, 'at most 20 s', cold <= 20);
  report.note('its price', `${price.toFixed(4)}, against ${TRUE_PRICE}`);
  const [, warm] = await priceTimed(folder, 50_000, 0.25);
  report.target('a further scenario, from the disk cache', `${warm.toFixed(1)} s`, 'at most 3 s', warm <= 3);
}

async function measureGrowth(report: Report, folder: string): Promise<void> {
  const [, small] = await priceTimed(folder, 30_000);
  let peak = 0;
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 50);
  const [price, large] = await priceTimed(folder, 300_000).finally(() => clearInterval(sampler));
  const power = Math.log10(large / small);
  report.note('30,000 and 300,000 points, from cold', `${small.toFixed(1)} s and ${large.toFixed(1)} s`);
  report.note('the price on 300,000', `${price.toFixed(4)}, against ${TRUE_PRICE}`);
  report.target('time grows as the points to the power', power.toFixed(2), 'at most 1.15', power <= 1.15);
  report.target('peak memory', `${(peak / 1e9).toFixed(2)} GB`, 'at most 2 GB', peak <= 2e9);
}

interface Attempt {
  readonly point: number;
  readonly neighbours: number;
  readonly solved: boolean;
}

/** The programs that the method solves for a sample of points, and its seconds to pose and solve them. */
function solveSample(grid: Grid, samples: number): [Attempt[], number] {
  const points = tabulate(samples, (i) => Math.floor(((i + 0.5) * grid.count) / samples));
  return withKernels((tools) => {
    const finder = new RowFinder(tools, grid, 0);
    const attempt = (point: number, neighbours: number): Attempt => ({
      point,
      neighbours,
      solved: finder.solve(point, neighbours) === 'optimal',
    });
    const [near, wide] = neighbourCounts(grid.dimensions);
    const [attempts, seconds] = processorTimed(() =>
      points.flatMap((point) => {
        const first = attempt(point, near);
        return first.solved ? [first] : [first, attempt(point, wide)];
      }),
    );
    const keys = tools.arena.allocate(16 * (wide + 9));
    const [, searching] = processorTimed(() => {
      for (const { point, neighbours } of attempts) tools.kernels.findNeighbours(point, neighbours + 1, keys);
    });
    return [attempts, seconds - searching];
  });
}

async function measurePrograms(report: Report, assets: number, samples: number, target: number): Promise<void> {
  const highs = await loadHighs();
  const grid = standardGrid(assets, 50_000);
  // Each solver has a first turn in which to be compiled in full.
  const programs = solveSample(grid, samples)[0].map(({ point, neighbours }) =>
    generatorProgram(grid, point, byDistance(grid, point).slice(0, neighbours)),
  );
  for (const program of programs) solveWithHighs(highs, program);
  const [attempts, ours] = solveSample(grid, samples);
  const answers = programs.map((program) => solveWithHighs(highs, program));

  const theirs = sum(answers.map(({ seconds }) => seconds));
  const each = (seconds: number): string => `${((1000 * seconds) / programs.length).toPrecision(2)} ms`;
  const figure = `${(theirs / ours).toFixed(1)} times as fast: ${each(ours)} against ${each(theirs)}`;
  report.target(
    `linear programs at ${assets} assets, against highs`,
    figure,
    `${target} times`,
    theirs >= target * ours,
  );
  const agreed = attempts.filter(({ solved }, i) => solved === (answers[i].cost !== undefined));
  report.note('agreement on which are feasible', `${agreed.length} of ${programs.length}`);
}

export default {
  title: 'the irregular grid: its linear programs, the reuse of its matrix, and its growth with the points',
  async run(report) {
    await measurePrograms(report, 5, 400, 10);
    await measurePrograms(report, 10, 24, 3);
    const folder = await mkdtemp(join(tmpdir(), 'snellgrid-bench-'));
    try {
      await measureReuse(report, folder);
      await measureGrowth(report, folder);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  },
} satisfies Benchmark;
