import type { Priced } from '../../cluster/scenario-store.js';
import type { ShardStatus } from '../../cluster/status.js';
import { unpriced } from '../../shared/pricing/result.js';

/**
 * The result of a scenario that this worker cannot, or dare not, resolve. It is stored with no method or parameters,
 * and a coordinator that reads it takes them from the study's outline.
 */
export function failedScenario(index: number, error: string, ...failures: ShardStatus[]): Priced {
  const json = Buffer.from(JSON.stringify(unpriced({ parameters: {}, method: '' }, 'failed', error)));
  return { index, json, isDone: false, shards: 0, failures };
}
