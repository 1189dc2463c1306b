// Takes a basket's stand-in over a step. Both functions extend a scope that names its terms, its `Outlook`, its Black `value`
// before the step, its normal `shock` and the underlying's true `move`. They add two names with mean zero:
// `gain`, the change in Black's value, and `mismatch`, the part of the true move that the stand-in did not make.
import type { Scope } from '../../../../formulas/scope.js';
import type { JumpPaths } from '../../../../models/model.js';
import { sum } from '../../../../numerics/elementary.js';
import type { Black } from './black.js';
import { withReached } from './stand-in.js';

/** However many jumps come, they leave the stand-in this share of its forward. */
const LEAST_AFTER_JUMPS = 0.01;

export function withDiffusiveGain(step: Scope, black: Black): Scope {
  const moved = step.define({ next: 'forward * exp(shock - inStep / 2)', mismatch: 'move - (next - forward)' });
  return withReached(moved, black).define({ gain: 'reached - value' });
}

/**
 * Given the counts of jumps the stand-in is lognormal again, so that part of the gain is exact. What the counts
 * themselves bring, `ofJumps`, is their excess over the mean times the value of one more typical jump.
 */
export function withJumpGain(step: Scope, black: Black, jumps: JumpPaths): Scope {
  const { counts, sizeShocks, meanJumps, variances, intensities } = jumps;
  const [meanJump, meanVariance] = [meanJumps, variances].map((values) => sum(values) / values.length);
  const moved = step
    .with({ counts, sizeShocks, meanJumps, variances, intensities, meanJump, meanVariance, LEAST_AFTER_JUMPS })
    .define({
      ofCounts: 'movingShare * sum(shares * meanJumps * sideShocks)',
      givenCounts: 'forward * max(1 + ofCounts, LEAST_AFTER_JUMPS)',
      withSizes: 'inStep + movingShare^2 * sum(shares^2 * variances * counts)',
      next: 'givenCounts * exp(shock + movingShare * sum(shares * sizeShocks) - withSizes / 2)',
      mismatch: 'move - (next - givenCounts) - forward * ofCounts',
      typicalShare: 'sum(shares^2) + LEAST',
      usualCount: 'sum(intensities) * dt',
      fewer: 'max(usualCount - 0.5, 0)',
    });
  const [withFewer, withMore] = ['fewer', '(fewer + 1)'].map((count) => {
    const forward = `forward * (1 + (${count} - usualCount) * movingShare * meanJump * typicalShare)`;
    return black(moved, forward, `later + inStep + ${count} * movingShare^2 * meanVariance * typicalShare^2`).value;
  });
  const expected = black(moved, 'givenCounts', 'later + withSizes').value;
  return withReached(moved, black).with({ withFewer, withMore, expected }).define({
    ofJumps: '(withMore - withFewer) * sum(shares * sideShocks) / typicalShare',
    gain: 'reached - expected + ofJumps',
  });
}
