// Converts results to and from the messages of the coordinator's service.
import type { Json } from '../fields/json.js';
import type { proto } from '../shards/messages.js';
import { fromMessage, toMessage } from '../shards/wire.js';
import type { ScenarioResult } from './result.js';

export function resultToMessage(result: ScenarioResult): proto.ScenarioResult.$Properties {
  const parameters = Object.entries(result.parameters).map(([field, value]) => ({ field, value }));
  return toMessage('ScenarioResult', { ...result, parameters });
}

/** Restores a result exactly, with its keys in the order of a fresh one. */
export function resultFromMessage(message: proto.ScenarioResult.$Properties): ScenarioResult {
  type Plain = Omit<ScenarioResult, 'parameters'> & { parameters?: { field: string; value: Json }[] };
  const plain = fromMessage<Plain>('ScenarioResult', message);
  const { method, status, error, price = null, interval = null, direct = null, greeks = null } = plain;
  const { parameters = [], lower = null, upper = null, european = null, warnings = [], diagnostics } = plain;
  return {
    parameters: Object.fromEntries(parameters.map(({ field, value = null }) => [field, value])),
    ...{ method, status, ...(error !== undefined && { error }) },
    ...{ price, interval, lower, upper, european, direct, greeks, warnings, diagnostics },
  };
}
