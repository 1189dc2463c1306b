import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { nearestCorrelation } from '../../../dist/shared/study/repair.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { PUT } from '../../support/local-command.js';
import { priceOne, refusalOf } from '../../support/pricing.js';

/** The example of Higham (2002), section 4, whose nearest correlation has 0.7607 and 0.1573. */
const INVALID = [
  [1, 1, 0],
  [1, 1, 1],
  [0, 1, 1],
];

const basket = (model) => ({ ...PUT, model: { ...PUT.model, ...model } });

test('an invalid matrix is repaired only on request, and the matrix used is reported', async () => {
  expect(refusalOf(basket({ correlation: INVALID }))).toMatch(/eigenvalue is -0.414.*repairCorrelation: true/);
  const study = basket({ correlation: INVALID, repairCorrelation: true });
  const repaired = await priceOne(study);
  expect(repaired.warnings.join()).toContain('[[1, 0.7607, 0.1573], [0.7607, 1, 0.7607], [0.1573, 0.7607, 1]]');
  expect(repaired.price).toBe((await priceOne(basket({ correlation: nearestCorrelation(INVALID) }))).price);
  expect(validateStudy(study).document).toEqual(study);
});

test('a valid matrix is left alone, and one number is raised to the lowest possible', () => {
  const repairOf = (model) => validateStudy(basket({ ...model, repairCorrelation: true })).scenario(0).repair;
  expect(
    repairOf({
      correlation: [
        [1, -1],
        [-1, 1],
      ],
    }),
  ).toBeUndefined();
  expect(repairOf({ assets: 5, correlation: -0.9 }).correlation).toBe(-0.25);
});

test('a covariance matrix is not taken for a correlation to repair', () => {
  expect(
    refusalOf(
      basket({
        correlation: [
          [0.04, 0.01],
          [0.01, 0.09],
        ],
        repairCorrelation: true,
      }),
    ),
  ).toMatch(/diagonal must be 1/);
});

test('any square of coefficients is repaired to a matrix that the validator accepts', () => {
  const coefficient = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
  const squares = fc.integer({ min: 2, max: 9 }).chain((n) => {
    const length = { minLength: n, maxLength: n };
    return fc.array(fc.array(coefficient, length), length);
  });
  fc.assert(
    fc.property(squares, (entries) => {
      const correlation = nearestCorrelation(entries);
      expect(Math.min(...new EigenvalueDecomposition(new Matrix(correlation)).realEigenvalues)).toBeGreaterThan(-1e-10);
      expect(validateStudy(basket({ correlation })).labels).toHaveLength(1);
    }),
    { seed: 1, numRuns: 60 },
  );
});
