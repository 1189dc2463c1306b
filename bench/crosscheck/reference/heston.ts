// European options on one asset under Heston's (1993) model.
import { curveOf, integrate } from './curves.js';
import type { HestonTerms, OptionTerms, Reference } from './terms.js';

type Complex = readonly [real: number, imaginary: number];

const add = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];
const subtract = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
const multiply = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const scale = ([a, b]: Complex, by: number): Complex => [a * by, b * by];
const divide = (z: Complex, [c, d]: Complex): Complex => scale(multiply(z, [c, -d]), 1 / (c * c + d * d));
const exp = ([a, b]: Complex): Complex => scale([Math.cos(b), Math.sin(b)], Math.exp(a));
const log = ([a, b]: Complex): Complex => [Math.log(Math.hypot(a, b)), Math.atan2(b, a)];
const ONE: Complex = [1, 0];

/** The integrand's poles are at ±i/2, so the midpoint rule's error is about exp(−π / step). */
const [COARSE_STEP, FINE_STEP] = [0.15, 0.1];
const NEGLIGIBLE_INTEGRAND = 1e-14;

/**
 * The logarithm of the characteristic function of log(price / forward) at u − i/2, in the form that crosses no branch
 * cut (Albrecher, Mayer, Schoutens and Tistaert, 2007).
 */
function logCharacteristic(model: HestonTerms, maturity: number, u: number): Complex {
  const { meanReversion: kappa, volOfVariance: xi, spotVarianceCorrelation: rho } = model;
  const beta: Complex = [kappa - (rho * xi) / 2, -rho * xi * u];
  const root = exp(scale(log(add(multiply(beta, beta), [xi ** 2 * (u * u + 0.25), 0])), 0.5));
  const difference = subtract(beta, root);
  const ratio = divide(difference, add(beta, root));
  const decay = exp(scale(root, -maturity));
  const denominator = subtract(ONE, multiply(ratio, decay));
  const ofVariance = multiply(difference, divide(subtract(ONE, decay), denominator));
  const ofMean = subtract(scale(difference, maturity), scale(log(divide(denominator, subtract(ONE, ratio))), 2));
  return scale(add(scale(ofVariance, model.variance), scale(ofMean, kappa * model.longVariance)), 1 / xi ** 2);
}

/** The expected lesser of the final price and the strike, by Lewis's (2001) integral. */
function cappedForward(model: HestonTerms, maturity: number, forward: number, strike: number): Reference {
  const logMoneyness = Math.log(forward / strike);
  const [coarse, fine] = [COARSE_STEP, FINE_STEP].map((step) => {
    let integral = 0;
    for (let u = step / 2, size = 1; size > NEGLIGIBLE_INTEGRAND; u += step) {
      const [logSize, phase] = logCharacteristic(model, maturity, u);
      size = Math.exp(logSize) / (u * u + 0.25);
      integral += step * size * Math.cos(phase + u * logMoneyness);
    }
    return (Math.sqrt(forward * strike) * integral) / Math.PI;
  });
  return { value: fine, error: Math.abs(fine - coarse) };
}

export function priceHestonEuropean(model: HestonTerms, { type, strike, maturity }: OptionTerms): Reference {
  if (strike === 'floating') throw new Error('only an average has a floating strike');
  const discount = Math.exp(-integrate(curveOf(model.rate), 0, maturity));
  const forward = (model.spot[0] * Math.exp(-integrate(curveOf(model.dividend[0]), 0, maturity))) / discount;
  const capped = cappedForward(model, maturity, forward, strike);
  return { value: discount * ((type === 'call' ? forward : strike) - capped.value), error: discount * capped.error };
}
