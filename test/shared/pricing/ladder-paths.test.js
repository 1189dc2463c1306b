import { expect, it } from 'vitest';
import { primalShard } from '../../../dist/shared/methods/regression/bounds/primal.js';
import { estimateOf } from '../../../dist/shared/numerics/moments.js';
import { exerciseGrid, thinned } from '../../../dist/shared/pricing/continuous/grid.js';
import { ladderShard } from '../../../dist/shared/pricing/continuous/ladder/follow.js';
import { fitOn } from '../../../dist/shared/pricing/continuous/policies.js';
import { readyContext } from '../../../dist/shared/pricing/ready-context.js';
import { inputOf } from '../../../dist/shared/shards/shard.js';
import { encodeProblem } from '../../../dist/shared/shards/wire.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { NOISE } from '../../support/bounds.js';
import { inlineExecutor } from '../../support/pricing.js';

const paths = { seed: 1, stage: 'test', first: 0, count: 5000 };

it.each([
  { type: 'put', underlying: 'basket', strike: 110 },
  { type: 'call', underlying: 'min', strike: 105 },
  { type: 'put', underlying: 'time-average', strike: 100, firstExercise: 0.3 },
])("a ladder's paths earn what each rung's policy does alone, on a $type on a $underlying", async (terms) => {
  const model = { type: 'black-scholes', spot: 100, assets: 3, volatility: 0.3, rate: 0.08, correlation: 0.4 };
  const scenario = validateStudy({ model, contract: { ...terms, maturity: 1, exercise: 'american' } }).scenario(0);
  const context = await readyContext(scenario, inlineExecutor(), new AbortController().signal);
  const grid = exerciseGrid(context.problem, 4, 4);
  const fits = await Promise.all([grid, thinned(context.problem, grid, 4)].map((own) => fitOn(context, own, 4096)));
  const [fine, coarse] = await Promise.all(
    fits.map(async ({ problem, policy }) => (await context.with({ problem }).run(primalShard, [paths], { policy }))[0]),
  );
  const inputs = {
    policy: fits[0].policy,
    'policy-1': fits[1].policy,
    'problem-1': inputOf(encodeProblem(fits[1].problem)),
  };
  const own = context.with({ problem: fits[0].problem });
  const [{ value, differences, lateness }] = await own.run(ladderShard, [{ paths, weights: [1] }], inputs);

  expect([value.count, differences[0].count, lateness.count]).toEqual([paths.count, paths.count, paths.count]);
  expect(value.mean / fine.value.mean).toBeCloseTo(1, 5);
  expect(value.squares / fine.value.squares).toBeCloseTo(1, 3);
  const error = Math.hypot(...[fine.value, coarse.value, differences[0]].map((own) => estimateOf(own).stdError));
  expect(Math.abs(fine.value.mean - coarse.value.mean - differences[0].mean)).toBeLessThan(NOISE * error);
  expect(differences[0].mean).toBeGreaterThan(NOISE * estimateOf(differences[0]).stdError);
});
