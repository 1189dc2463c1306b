// Made-up results, for tests of how results are shown.

/** A finished scenario whose bounds lie about `price`. */
export function scenarioAt(parameters, price, changes = {}) {
  return {
    parameters,
    method: 'regression',
    status: 'done',
    price,
    interval: [price - 0.012, price + 0.014],
    lower: { value: price - 0.002, stdError: 0.0051 },
    upper: { value: price + 0.002, stdError: 0.0061 },
    european: { value: 0.9 * price, stdError: 0.021 },
    direct: null,
    greeks: null,
    warnings: [],
    diagnostics: { exercise: { times: [0, 0.5, 1], probabilities: [0, price / 200, 0.4] } },
    ...changes,
  };
}

/** What a method with a direct value, a boundary and no upper bound changes in `scenarioAt`. */
export function oneSided(price) {
  const boundary = { times: [0, 0.5, 1], levels: [null, 110 - price, 100] };
  return { method: 'ssap', interval: null, upper: null, direct: price + 0.05, diagnostics: { boundary } };
}

export function resultOf(scenarios, name = 'sample') {
  return { formatVersion: 1, name, scenarios, run: { version: '0.1.0', engine: 'e', seconds: 1.5, shards: 3 } };
}
