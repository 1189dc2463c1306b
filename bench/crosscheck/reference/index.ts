// Prices in float64 by methods that share no code with the product.
import { priceAverage } from './average.js';
import { contractOf } from './events.js';
import { priceHestonEuropean } from './heston.js';
import { priceByInduction } from './induction.js';
import { lawOf } from './laws.js';
import { hestonVariance, revertingLogarithm } from './second-factors.js';
import type { OptionTerms, Reference, Terms } from './terms.js';
import { priceWithSecondFactor } from './two-factor.js';

function plainOption({ model, contract }: Terms): OptionTerms {
  if (model.spot.length === 1 && contract.type !== 'custom' && !contract.knockOut && !contract.weights) return contract;
  throw new Error('with an average or a random volatility or rate, the reference takes a plain option on one asset');
}

/** Throws on terms that no method here covers. */
export function referencePrice(terms: Terms): Reference {
  const { model, contract } = terms;
  if (contract.underlying === 'time-average') {
    if (model.type === 'black-scholes') return priceAverage(model, plainOption(terms));
    throw new Error('the reference takes averages only under black-scholes');
  }
  if (model.type === 'heston') {
    if (contract.exercise === 'european') return priceHestonEuropean(model, plainOption(terms));
    return priceWithSecondFactor(model.spot[0], hestonVariance(model), plainOption(terms));
  }
  if (model.type === 'stochastic-vol-rates' && model.volatilityProcess.volatility + model.rateProcess.volatility > 0) {
    return priceWithSecondFactor(model.spot[0], revertingLogarithm(model), plainOption(terms));
  }
  return priceByInduction(lawOf(model), contractOf(contract));
}
