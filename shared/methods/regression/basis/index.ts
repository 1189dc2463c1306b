import type { Simulation } from '../../../problem/simulation.js';
import { Basis } from './basis.js';
import { addBasket, addProduct } from './baskets.js';
import { addBasketCarry } from './carry.js';
import { addEdges } from './edges.js';
import { addFormula } from './formula.js';
import { addAverage, addWindow } from './history.js';
import { hasProxy } from './proxy/eligible.js';
import { addRanking } from './rankings.js';
import { addTermSheet } from './term-sheet.js';

function addDependence(basis: Basis, simulation: Simulation): void {
  const { dependence } = simulation.contract;
  switch (dependence.kind) {
    case 'basket':
      addBasket(basis, dependence.value, dependence.weights);
      return addBasketCarry(basis, dependence.value, dependence.weights);
    case 'product':
      return addProduct(basis, dependence.value, dependence.powers);
    case 'ranking':
      return addRanking(basis, dependence, true);
    case 'average':
      return addAverage(basis, dependence, simulation.option.moneyness);
    case 'window':
      return addWindow(basis, dependence);
    case 'term-sheet':
      return addTermSheet(basis, dependence);
    case 'formula':
      return addFormula(basis, dependence, simulation.option.moneyness);
  }
}

/** The features and control variates that follow from what a simulation's contract depends on. */
export function basisOf(simulation: Simulation, withProxy = hasProxy(simulation.problem)): Basis {
  const { contract, problem } = simulation;
  const basis = new Basis(simulation, withProxy);
  addDependence(basis, simulation);
  addEdges(basis);
  if (contract.watched)
    basis.addFeatures(basis.before.with({ watched: contract.watched, level: problem.level }), 'watched / level');
  return basis;
}
