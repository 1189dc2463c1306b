import { expect, test } from 'vitest';
import { linearForm, LognormalBasket, quadraticForm } from '../../../../dist/shared/methods/projection/laplace.js';

/** The expectation of a function of two holdings given their sum, along the second one's log return. */
function quadrature(medians, [[first, cross], [, second]], basket, integrand) {
  let [total, mass] = [0, 0];
  for (let y = -2; y < 2; y += 5e-4) {
    const holding = medians[1] * Math.exp(y);
    const x = Math.log((basket - holding) / medians[0]);
    if (!Number.isFinite(x)) continue;
    const distance = (second * x * x - 2 * cross * x * y + first * y * y) / (first * second - cross * cross);
    const density = Math.exp(-distance / 2 - x);
    total += density * integrand([basket - holding, holding]).value;
    mass += density;
  }
  return total / mass;
}

const covarianceOf = (first, second, correlation) => [
  [first * first, correlation * first * second],
  [correlation * first * second, second * second],
];

test("Appendix A's projected variance is 200.99, where the peak alone gives 200", () => {
  const covariance = covarianceOf(0.1, 0.1, 0);
  const medians = [100, 100].map((spot) => spot * Math.exp(-0.005));
  const variance = quadraticForm(covariance);
  expect(quadrature(medians, covariance, 200, variance)).toBeCloseTo(200.99, 2);
  const [approximation] = new LognormalBasket(medians, covariance).expect([variance], 200);
  expect(Math.abs(approximation - 200.99)).toBeLessThan(0.03);
});

test.each([
  ['unequal assets', [60, 140], covarianceOf(0.3, 0.1, 0.4), [160, 200, 260]],
  ['opposed assets', [100, 100], covarianceOf(0.2, 0.1, -0.3), [170, 200]],
  ['a spread', [100, -90], covarianceOf(0.25, 0.15, 0.5), [-30, 10, 60]],
])('Laplace agrees with quadrature for %s', (_, medians, covariance, baskets) => {
  const integrands = [quadraticForm(covariance), linearForm([1, 0])];
  for (const basket of baskets) {
    new LognormalBasket(medians, covariance).expect(integrands, basket).forEach((value, k) => {
      expect(Math.abs(value / quadrature(medians, covariance, basket, integrands[k]) - 1)).toBeLessThan(0.005);
    });
  }
});

test('perfectly correlated assets are one asset', () => {
  const covariance = covarianceOf(0.2, 0.2, 1);
  const [variance] = new LognormalBasket([30, 70], covariance).expect([quadraticForm(covariance)], 130);
  expect(variance).toBeCloseTo((0.2 * 130) ** 2, 2);
});

test('a level that the basket cannot reach has no expectation', () => {
  const covariance = covarianceOf(0.2, 0.2, -1);
  expect(new LognormalBasket([100, 100], covariance).expect([quadraticForm(covariance)], 150)).toEqual([NaN]);
});
