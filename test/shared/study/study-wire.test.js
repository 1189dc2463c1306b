import fc from 'fast-check';
import { expect, test } from 'vitest';
import { METHODS } from '../../../dist/shared/methods/index.js';
import { resultFromMessage, resultToMessage } from '../../../dist/shared/pricing/result-wire.js';
import { unpriced } from '../../../dist/shared/pricing/result.js';
import { proto } from '../../../dist/shared/shards/messages.js';
import { toValue } from '../../../dist/shared/shards/wire.js';
import { studyFromMessage } from '../../../dist/shared/study/study-wire.js';
import { scenarioAt } from '../../support/results.js';

const sent = (Type, message) => Type.decode(Type.encode(message).finish());
const received = (study) => studyFromMessage(sent(proto.Study, study));
const axis = (fields, ...rows) => ({ fields, rows: rows.map((row) => toValue(row).listValue) });

test('a result survives the wire, key for key', () => {
  const key = fc.stringMatching(/^[a-z.]{1,8}$/);
  const number = fc.oneof(fc.constant(0), fc.double({ noNaN: true, noDefaultInfinity: true }));
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.constant(null),
      fc.boolean(),
      number,
      fc.string(),
      fc.array(tie('json'), { maxLength: 3 }),
      fc.dictionary(key, tie('json'), { maxKeys: 3 }),
    ),
  }));
  const fields = fc.dictionary(key, json, { maxKeys: 4 });
  const estimate = fc.record({ value: number, stdError: number });
  const estimates = fc.array(estimate, { minLength: 1 });
  const changes = fc.record({
    interval: fc.option(fc.tuple(number, number)),
    upper: fc.option(estimate),
    direct: fc.option(number),
    greeks: fc.option(fc.record({ delta: estimates, vega: estimates, rho: estimate })),
    warnings: fc.array(fc.string()),
    diagnostics: fields,
  });
  const results = fc.oneof(
    fc.tuple(fields, fc.constantFrom(0, 26.15), changes).map((parts) => scenarioAt(...parts)),
    fc
      .tuple(fields, fc.option(fc.string(), { nil: undefined }))
      .map(([parameters, error]) => unpriced({ parameters, method: 'ssap' }, 'failed', error)),
  );
  fc.assert(
    fc.property(results, (result) => {
      expect(JSON.stringify(resultFromMessage(sent(proto.ScenarioResult, resultToMessage(result))))).toBe(
        JSON.stringify(result),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a Study message becomes a study file, with zeros kept and no defaults added', () => {
  const message = {
    seed: 0,
    model: { spot: toValue([1, 2]) },
    methods: [{ stochasticGrid: { paths: 64 } }],
    sweep: [axis(['seed'], [2], [1])],
  };
  expect(received(message)).toEqual({
    seed: 0,
    model: { spot: [1, 2] },
    method: { type: 'stochastic-grid', paths: 64 },
    sweep: { seed: [2, 1] },
  });
});

test('axes of several fields are multiplied out, the first slowest; ragged ones are refused', () => {
  const sweep = [axis(['a', 'b'], [1, 2], [3, 4]), axis(['c'], [5], [6])];
  expect(received({ sweep }).sweep.map((row) => Object.values(row).join(''))).toEqual(['125', '126', '345', '346']);
  expect(() => received({ sweep: [axis(['a', 'b'], [1])] })).toThrow('one value for each field');
  expect(() => received({ sweep: [axis(['a'], [1]), axis(['a'], [2])] })).toThrow('twice');
});

test.each([...METHODS])('the message for %s has a field for each of its options', (type, { schema }) => {
  const Options = proto[`${type.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase())}Options`];
  expect(Object.keys(schema.shape).filter((option) => option !== 'type' && !(option in Options.prototype))).toEqual([]);
});
