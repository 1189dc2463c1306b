import fc from 'fast-check';
import { expect, it } from 'vitest';
import { gapError } from '../../../../dist/shared/methods/regression/bounds/gap.js';
import { planFor, planWithin } from '../../../../dist/shared/methods/regression/sizing/plan.js';

const powerOfTen = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => 10 ** (tenths / 10));

const assessments = fc.tuple(powerOfTen(-3, 2), powerOfTen(-5, 0)).map(([deviation, mean]) => ({
  deviation,
  pathCost: 300,
  fewestPaths: 1000,
  gap: {
    mean,
    variance: 50 * mean * mean,
    largest: 100 * mean,
    noiseShare: 0,
    dualPaths: 500,
    subPaths: 256,
    pathCost: 1e5,
  },
}));

function widthOf({ deviation, gap }, { primalPaths, dualPaths }) {
  const error = deviation / Math.sqrt(primalPaths);
  return gap.mean + 1.96 * (error + Math.hypot(error, gapError(gap, dualPaths, deviation)));
}

it('plans counts that reach the width, or says that none do', () => {
  const property = fc.property(assessments, powerOfTen(-6, 1), (assessment, width) => {
    const plan = planFor(assessment, width, {});
    if (width <= assessment.gap.mean) expect(plan.work).toBe(Infinity);
    if (plan.work < Infinity) expect(widthOf(assessment, plan)).toBeLessThanOrEqual(width * (1 + 1e-9));
  });
  fc.assert(property, { seed: 1 });
});

it('keeps within a limit on work, however narrow the width that is asked for', () => {
  const property = fc.property(assessments, powerOfTen(-12, 0), (assessment, width) => {
    const plan = planWithin(assessment, width, 1e9, {});
    expect(plan.work).toBeLessThan(1.1e9);
    expect(widthOf(assessment, plan)).toBeLessThanOrEqual(plan.width * (1 + 1e-9));
  });
  fc.assert(property, { seed: 1 });
});
