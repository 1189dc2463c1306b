// A control variate whose mean is not zero moves both bounds alike, and nothing in the interval shows it. So the total
// gain is measured on every run of paths, and a policy whose gain is clearly not zero loses its control variates.
import { fromBytes, toBytes } from '../../../numerics/bytes.js';
import { estimateOf, varianceOf } from '../../../numerics/moments.js';
import type { Problem } from '../../../problem/problem.js';
import type { Earnings } from '../../../problem/walk.js';
import type { Input } from '../../../shards/shard.js';
import { roundingError } from '../../allowances.js';
import { coefficientsPerCell, controlTerms } from '../basis/shape.js';
import { decodePolicy, policyInput, shapeOf } from '../policy/format.js';

/** Standard errors from zero. Chance passes it once in 1.7 million runs, and then costs only time. */
const CLEARLY = 5;

/** Gains are skewed, so a sample may lack a few paths that gain this many times its standard deviation or largest payment. */
const UNSEEN_GAIN = { deviations: 30, payments: 2 };

/** Ends a pricing whose control variates have failed the check, so that it can start again without them. */
export class BiasedControlVariates extends Error {
  override readonly name = 'BiasedControlVariates';
}

/** Throws `BiasedControlVariates` where the mean gain is clearly not zero. */
export function checkControlVariates(problem: Problem, { controlGain, largestPayment, value }: Earnings): void {
  const { value: mean, stdError } = estimateOf(controlGain);
  const unseen = Math.max(
    UNSEEN_GAIN.deviations * Math.sqrt(varianceOf(controlGain)),
    UNSEEN_GAIN.payments * largestPayment,
  );
  const explained = CLEARLY * (stdError + roundingError(problem, value.mean)) + unseen / controlGain.count;
  if (Math.abs(mean) <= explained || largestPayment === 0) return;
  throw new BiasedControlVariates(
    `The control variates gained ${mean.toPrecision(3)} ± ${stdError.toPrecision(2)} on average where they should gain nothing, so the price was found without them. It is sound, but the fault is snellgrid's: please report it with this study.`,
  );
}

/** The same stopping rule, with every control variate's coefficient zero. */
export function withoutControlVariates({ bytes }: Input): Input {
  const { partition, fits } = decodePolicy(bytes);
  const coefficients = fromBytes(fits.coefficients, Float32Array);
  const shape = shapeOf(partition.shape);
  const [width, controls] = [coefficientsPerCell(shape), controlTerms(shape).length];
  for (let end = width; end <= coefficients.length; end += width) coefficients.fill(0, end - controls, end);
  return policyInput({ partition, fits: { coefficients: toBytes(coefficients) } });
}
