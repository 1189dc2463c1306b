import { describe, expect, it } from 'vitest';
import { sobolNormals } from '../../../../dist/shared/methods/irregular-grid/sobol.js';
import { warningsOf } from '../../../../dist/shared/methods/irregular-grid/warnings.js';
import { runStudy } from '../../../../dist/shared/pricing/run-study.js';
import { proto } from '../../../../dist/shared/shards/messages.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { inlineExecutor, priceAll, priceOne, refusalOf } from '../../../support/pricing.js';
import { geometricPut, pricePut, remembering } from './support.js';

const programsIn = ({ shards }) => shards.reduce((count, { size }) => count + size.linearPrograms, 0);

describe('the matrix', () => {
  it.each(['generator', 'transition'])('is found once for a whole sweep, in the %s form', async (form) => {
    const sweep = {
      'model.volatility': [0.2, 0.3],
      'model.correlation': [0, 0.5],
      'model.rate': [0.02, 0.06],
      'contract.strike': [40, 44],
      'contract.maturity': [1, 2],
    };
    const method = { points: 300, form, timeSteps: 10, primalPaths: 256 };
    const contract = { exercise: 'european', dates: undefined };
    const inner = inlineExecutor();
    const study = validateStudy(JSON.parse(JSON.stringify(geometricPut({ contract, method, sweep }))));
    const { scenarios } = await runStudy(study, remembering(inner), { concurrency: 3 });
    expect(new Set(scenarios.map(({ direct }) => direct)).size).toBe(32);
    expect(programsIn(inner)).toBe(300);
    expect(inner.shards.filter(({ kind }) => kind === 'irregularGrid.solve')).toHaveLength(32);
    expect(scenarios[0].direct).toBe(
      (await pricePut({ model: { correlation: 0, rate: 0.02 }, contract, method })).direct,
    );
  });

  it.each([
    ['sobol', 1],
    ['low-distortion', 1],
    ['random', 2],
  ])('of a %s grid takes %i forms under two seeds, and none more by expansion', async (grid, forms) => {
    const inner = inlineExecutor();
    const sweep = { seed: [1, 2], 'method.expansion': [1, 1.2] };
    await priceAll(geometricPut({ method: { grid, points: 200 }, sweep }), remembering(inner));
    expect(programsIn(inner)).toBe(200 * forms);
  });
});

describe('a low-distortion grid', () => {
  it('lies nearer to normal samples than a Sobol grid does', async () => {
    const samples = sobolNormals(2, { first: 0, count: 4096 }, 'test');
    async function distortionOf(grid) {
      const executor = inlineExecutor();
      await priceOne(geometricPut({ method: { grid, points: 300 } }), executor);
      const [{ bytes }] = executor.shards.find(({ kind }) => kind === 'irregularGrid.rows').inputs;
      const points = new Float32Array(new Uint8Array(proto.GridPoints.decode(bytes).coordinates).buffer);
      const nearest = (x, i) =>
        Math.min(...points.subarray(0, 300).map((y, j) => (x - y) ** 2 + (samples[4096 + i] - points[300 + j]) ** 2));
      return samples.subarray(0, 4096).reduce((total, x, i) => total + nearest(x, i), 0);
    }
    expect(await distortionOf('low-distortion')).toBeLessThan(0.75 * (await distortionOf('sobol')));
  });
});

describe('the boundary', () => {
  it('is reported, and warned of where the process is likely to reach it', async () => {
    const { diagnostics, warnings } = await pricePut({ model: { assets: 5 }, method: { points: 1500 } });
    expect(diagnostics.boundaryShare).toBeGreaterThan(0.2);
    expect(diagnostics.boundaryRadius).toBeLessThan(3);
    expect(warnings.join()).toMatch(/chance of reaching the grid's absorbing points/);
    expect(warnings.join()).toMatch(/The grid values the European at/);
  });

  it('is reached as often as a Brownian motion leaves an interval', async () => {
    const { diagnostics } = await pricePut({ model: { assets: 1 }, method: { points: 63, variance: 0.5 } });
    // The ends are at ±Φ⁻¹(63/64) √0.5 = ±1.523, and 4 Φ(−1.523) − 4 Φ(−3 × 1.523) = 0.2555.
    expect(diagnostics.boundaryShare).toBe(2 / 63);
    expect(diagnostics.boundaryRadius).toBeCloseTo(1.523, 3);
    expect(diagnostics.boundaryReach).toBeCloseTo(0.2555, 2);
  });

  it('moves out by expansion, as a factor or to a radius', async () => {
    const { diagnostics } = await pricePut();
    const byFactor = await pricePut({ method: { expansion: 1.5 } });
    expect(byFactor.diagnostics.boundaryRadius).toBeCloseTo(1.5 * diagnostics.boundaryRadius, 10);
    expect(byFactor.diagnostics.boundaryReach).toBeLessThan(diagnostics.boundaryReach / 10);
    const byRadius = await pricePut({ method: { boundaryRadius: byFactor.diagnostics.boundaryRadius } });
    expect(byRadius.diagnostics.expansion).toBeCloseTo(1.5, 10);
    expect(byRadius.price).toBeCloseTo(1.7557, 2);
  });
});

describe('warnings', () => {
  const { problem } = validateStudy(geometricPut()).scenario(0);
  const european = { value: 9, stdError: 0.001 };
  const fine = { boundary: { reach: 0, radius: 4 }, solution: { european: 9 } };
  const warnings = (value, extrapolation = 0) =>
    warningsOf(
      problem,
      { controlVariate: true },
      { price: 10, lower: { value, stdError: 0.02 }, european, fine, extrapolation },
    );

  it('arise where the lower bound contradicts the price, or does not bear it out', () => {
    expect([...warnings(10.04), ...warnings(9.8)]).toEqual([]);
    expect(warnings(10.1)).toEqual([expect.stringMatching(/under the lower bound/)]);
    expect(warnings(9.5)).toEqual([expect.stringMatching(/earns 5% less/)]);
    expect(warnings(10, 0.2)).toEqual([expect.stringMatching(/Extrapolation moved/)]);
  });

  it('arise where the option is exercised early in a long life, which the European does not reveal', async () => {
    const contract = { exercise: 'american', maturity: 30 };
    const { warnings } = await pricePut({ model: { assets: 3, rate: 0.1 }, contract });
    expect(warnings.join()).toMatch(/too coarse for this contract/);
  });

  it('arise where the reward jumps', async () => {
    const contract = { type: 'custom', underlying: undefined, strike: undefined, payoff: 'S[1] > 45' };
    expect((await pricePut({ contract })).warnings.join()).toMatch(/where the reward jumps/);
  });
});

describe('failures', () => {
  it.each([
    ['bermudan', 'BiCGSTAB'],
    ['american', 'PSOR'],
  ])('give no %s price when %s does not converge', async (exercise, solver) => {
    const [result] = await priceAll(geometricPut({ contract: { exercise }, method: { theta: 1, maxIterations: 1 } }));
    expect(result).toMatchObject({ status: 'failed', price: null });
    expect(result.error).toMatch(`${solver} did not converge`);
  });

  const curve = { times: [0.5, 1], values: [0.1, 0.3] };
  const basket = { underlying: 'basket' };
  it.each([
    [{ model: { type: 'merton', jumpIntensity: 1, jumpMean: 0, jumpVolatility: 0.1 } }, /black-scholes or bachelier/],
    [{ model: { assets: 11 } }, /at most 10 assets/],
    [{ contract: { underlying: 'time-average' } }, /current prices/],
    [{ contract: { knockOut: { above: 50 } } }, /knock-out/],
    [{ model: { volatility: [curve, 0.2] } }, /multiples of one another/],
    [{ model: { type: 'bachelier', dividend: [0, 0.1] }, contract: basket }, /one dividend/],
    [{ model: { assets: 10 }, method: { points: 1000 } }, /at least 1301/],
    [{ method: { points: 300_001 } }, /method.points.*at most 300000/],
    [{ method: { form: 'transition', theta: 0.5 } }, /remove theta/],
    [{ method: { complementarity: 'psor' } }, /only for american/],
    [{ method: { theta: 0, maxIterations: 5 } }, /remove maxIterations/],
    [{ model: { assets: 1 }, method: { theta: 0, points: 100_000 } }, /explicit steps to be stable/],
  ])('are refused up front: %j', (changes, reason) => {
    expect(refusalOf(geometricPut(changes))).toMatch(reason);
  });
});
