import { expect, it } from 'vitest';
import { KNOWN_CONTRACTS, measureCoverage } from '../../dist/bench/coverage/coverage.js';

// The small version of `npm run coverage-study`. An honest interval passes these limits 999 times in 1,000.
it.each(KNOWN_CONTRACTS.slice(0, 4))('holds the price of the $name for most seeds', async (contract) => {
  const { share, errorRatio } = await measureCoverage(contract, 30);
  expect(share).toBeGreaterThanOrEqual(0.8);
  expect(errorRatio).toBeGreaterThan(0.68);
  expect(errorRatio).toBeLessThan(1.7);
});
