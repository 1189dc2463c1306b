// Early exercise. Rewards are float32, and bind only the first value of each pair.
import { addProduct, both, double, pair, setDouble, setPair, single } from './memory';
import { advanced, allowances, implicit, known, size, totals, values } from './sparse';

/** Raises the values to the rewards. */
export function exercise(rewards: usize): void {
  for (let i = 0; i < size; i++) setDouble(values, 2 * i, Math.max(double(values, 2 * i), single(rewards, i)));
}

/** One sweep of projected over-relaxation (Cryer, 1971). Returns the largest residual over its allowance, or NaN. */
export function projectedSweep(rewards: usize, relaxation: f64): f64 {
  let worst = both(0);
  for (let i = 0; i < size; i++) {
    const diagonal = 1 + implicit * double(totals, i);
    const before = pair(values, i);
    const residual = f64x2.sub(pair(known, i), advanced(i, -implicit, values));
    const floor = f64x2.replace_lane(both(-Infinity), 0, single(rewards, i));
    const after = f64x2.pmax(addProduct(before, both(relaxation / diagonal), residual), floor);
    setPair(values, i, after);
    const change = f64x2.mul(f64x2.abs(f64x2.sub(after, before)), both(diagonal));
    worst = f64x2.max(worst, f64x2.div(change, pair(allowances, i)));
  }
  return Math.max(f64x2.extract_lane(worst, 0), f64x2.extract_lane(worst, 1));
}

/**
 * The operator splitting of Ikonen and Toivanen (2004). `premiums` is the rate at which exercise added value in the
 * last step. Before a linear solve it is added as a source; once `solved`, it is taken back and found anew.
 */
export function splitExercise(rewards: usize, premiums: usize, years: f64, solved: bool): void {
  for (let i = 0; i < size; i++) {
    const source = years * double(premiums, i);
    if (solved) {
      const held = double(values, 2 * i) - source;
      const value = Math.max(held, single(rewards, i));
      setDouble(values, 2 * i, value);
      setDouble(premiums, i, (value - held) / years);
    } else setDouble(known, 2 * i, double(known, 2 * i) + source);
  }
}
