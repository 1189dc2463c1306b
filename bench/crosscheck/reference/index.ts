// Prices in float64 by methods that share no code with the product.
import { priceAverage } from './average.js';
import { curveOf, integrate } from './curves.js';
import { contractOf } from './events.js';
import { hestonCappedForward } from './heston.js';
import { priceByInduction } from './induction.js';
import { lawOf } from './laws.js';
import type { ContractTerms, HestonTerms, ModelTerms, Reference, StepCurve, Terms } from './terms.js';

const valuesOf = (curve: StepCurve): readonly number[] => (typeof curve === 'number' ? [curve] : curve.values);

/** Merton (1973): a call is never exercised early without dividends or negative rates. */
function isHeldToMaturity({ rate, dividend }: ModelTerms, { type, exercise, dates }: ContractTerms): boolean {
  if (exercise === 'european') return true;
  const costsNothingToHold = dividend.flatMap(valuesOf).every((q) => q <= 0) && valuesOf(rate).every((r) => r >= 0);
  return type === 'call' && typeof dates === 'number' && costsNothingToHold;
}

function priceUnderHeston(model: HestonTerms, contract: ContractTerms): Reference {
  const isPlain = model.spot.length === 1 && !contract.knockOut && !contract.underlying && !contract.weights;
  if (!isPlain || contract.type === 'custom' || contract.strike === 'floating' || !isHeldToMaturity(model, contract)) {
    throw new Error('under heston, the reference takes a plain call or put on one asset that is held to maturity');
  }
  const { maturity, strike } = contract;
  const discount = Math.exp(-integrate(curveOf(model.rate), 0, maturity));
  const forward = (model.spot[0] * Math.exp(-integrate(curveOf(model.dividend[0]), 0, maturity))) / discount;
  const capped = hestonCappedForward(model, maturity, forward, strike);
  const uncapped = contract.type === 'call' ? forward : strike;
  return { value: discount * (uncapped - capped.value), error: discount * capped.error };
}

/** Throws on terms that no method here covers. */
export function referencePrice({ model, contract }: Terms): Reference {
  if (model.type === 'heston') return priceUnderHeston(model, contract);
  if (contract.underlying !== 'time-average') return priceByInduction(lawOf(model), contractOf(contract));
  const isPlain = model.spot.length === 1 && !contract.knockOut && !contract.weights;
  if (!isPlain || model.type !== 'black-scholes' || contract.type === 'custom' || contract.exercise !== 'european') {
    throw new Error('the reference takes only European averages of one asset under black-scholes');
  }
  return priceAverage(model, contract);
}
