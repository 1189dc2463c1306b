// Prices in float64 by methods that share no code with the product.
import { priceAverage } from './average.js';
import { priceContinuousExercise } from './continuous-exercise.js';
import { contractOf } from './events.js';
import { priceHestonEuropean } from './heston.js';
import { priceByInduction } from './induction.js';
import { lawCentredOn, lawOf } from './laws.js';
import type { Accuracy } from './refinement.js';
import { hestonVariance, revertingLogarithm } from './second-factors.js';
import { contractOfSheet } from './sheet.js';
import type { OptionTerms, Reference, Terms } from './terms.js';
import { priceWithSecondFactor } from './two-factor.js';

/** The product's, relative to the price. */
const DEFAULT_TOLERANCE = 0.005;

/** The size of price below which the absolute tolerance rules. */
export function leastSizeOf({ absoluteTolerance = 0 }: Terms): number {
  return absoluteTolerance / DEFAULT_TOLERANCE;
}

function plainOption({ model, contract }: Terms): OptionTerms {
  const isOption = contract.type === 'call' || contract.type === 'put';
  if (model.spot.length === 1 && isOption && !contract.knockOut && !contract.weights) return contract;
  throw new Error('with an average or a random volatility or rate, the reference takes a plain option on one asset');
}

/** Throws on terms that no method here covers. */
export function referencePrice(terms: Terms, accuracy: Accuracy = { leastSize: leastSizeOf(terms) }): Reference {
  const { model, contract } = terms;
  if (contract.type !== 'term-sheet' && contract.exercise === 'american')
    return priceContinuousExercise(terms, accuracy);
  if (contract.type !== 'term-sheet' && contract.underlying === 'time-average') {
    if (model.type === 'black-scholes') return priceAverage(model, plainOption(terms));
    throw new Error('the reference takes averages only under black-scholes');
  }
  if (model.type === 'heston') {
    const option = plainOption(terms);
    if (option.exercise === 'european') return priceHestonEuropean(model, option);
    return priceWithSecondFactor(model.spot[0], hestonVariance(model), option, accuracy);
  }
  if (model.type === 'stochastic-vol-rates' && model.volatilityProcess.volatility + model.rateProcess.volatility > 0) {
    return priceWithSecondFactor(model.spot[0], revertingLogarithm(model), plainOption(terms), accuracy);
  }
  const law = accuracy.laidOutFor ? lawCentredOn(accuracy.laidOutFor.model.spot, model) : lawOf(model);
  return priceByInduction(
    law,
    contract.type === 'term-sheet' ? contractOfSheet(contract, law) : contractOf(contract),
    accuracy,
  );
}
