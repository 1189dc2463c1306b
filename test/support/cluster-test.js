import { expect, onTestFinished } from 'vitest';
import { TestCluster } from './cluster.js';
import { priceAll } from './pricing.js';

/** A cluster that ends with the test. */
export async function freshCluster(options) {
  const cluster = await TestCluster.start(options);
  onTestFinished(() => cluster.stop());
  return cluster;
}

/** The result holds the same bits, and the same order of keys, as a local run of the study. */
export async function expectLocalBits({ scenarios }, study) {
  expect(scenarios.map(({ status, error }) => error ?? status)).toEqual(scenarios.map(() => 'done'));
  expect(JSON.stringify(scenarios)).toBe(JSON.stringify(await priceAll(study)));
}
