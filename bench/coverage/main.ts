// `npm run coverage-study [-- SEEDS]`: how often the 95% interval holds a known price.
import { KNOWN_CONTRACTS, measureCoverage } from './coverage.js';

const LEAST_SHARE = 0.93;

const seeds = Number(process.argv[2] ?? 200);
if (!Number.isInteger(seeds) || seeds < 2) {
  console.error('Give the number of seeds, at least 2.');
  process.exit(2);
}

console.log(`${`${seeds} seeds`.padEnd(30)}holds the price   standard error / spread over seeds`);
for (const contract of KNOWN_CONTRACTS) {
  const { share, errorRatio } = await measureCoverage(contract, seeds);
  console.log(`${contract.name.padEnd(30)}${`${(100 * share).toFixed(1)}%`.padEnd(18)}${errorRatio.toFixed(2)}`);
  if (share < LEAST_SHARE) process.exitCode = 1;
}
