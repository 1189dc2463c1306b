import { expect, test } from 'vitest';
import { proto } from '../../../dist/shared/shards/messages.js';
import { toMessage } from '../../../dist/shared/shards/wire.js';
import { studyFromMessage } from '../../../dist/shared/study/study-wire.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { refusalOf } from '../../support/pricing.js';

const model = { type: 'black-scholes', names: ['A', 'B', 'C'], spot: [100, 90, 80], volatility: 0.2, rate: 0.03 };
const contract = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 4 };
const many = (assets) => ({ type: 'black-scholes', assets, spot: 100, volatility: 0.2, rate: 0.03 });
const solving = (field, more) => ({ solve: { field, price: 5, ...more } });

test.each([
  [{ greeks: ['gama'] }, /greeks\[0\]: .*gamma/],
  [{ greeks: 'gamma' }, /greeks: /],
  [{ greeks: ['parameters'] }, /greeks\[0\]: .*black-scholes has no fields/],
  [{ greeks: 'all', method: 'ssap' }, /greeks: are not given by ssap/],
  [{ greeks: true, greekPairs: [[1, 2]] }, /greekPairs: is only for gamma and correlation/],
  [{ greeks: 'all', greekPairs: [['A', 'D']] }, /greekPairs\[0\]\[1\]: .*no asset/],
  [{ greeks: 'all', greekPairs: [['B', 2]] }, /greekPairs\[0\]: names one asset twice/],
  [{ greeks: ['correlation'], model: many(21) }, /greekPairs: is missing/],
  [{ greeks: 'all', model: many(1001) }, /greeks: cannot hold gamma, correlation/],
  [solving('tolerance'), /solve.field: must be a field of the model or the contract/],
  [solving('model.volatilty'), /solve.field: .*model.volatility/],
  [solving('model.spot'), /solve.field: .*model.spot\[0\]/],
  [solving('contract.dates'), /solve.field: .*sweep it instead/],
  [solving('model.volatility', { between: [0.3, 0.1] }), /solve.between: must be \[low, high\]/],
  [solving('model.volatility', { between: [-1, 1] }), /solve.between\[0\]: cannot set model.volatility to -1/],
  [{ solve: { field: 'model.volatility' } }, /solve.price: is missing/],
])('%j is refused with its mend', (changes, message) => {
  expect(refusalOf({ model, contract, ...changes })).toMatch(message);
});

test('a Study message carries a list of Greeks, their pairs and what to solve for', () => {
  const risk = { greekPairs: [['C', 1]], ...solving('model.spot[1]', { between: [50, 150] }) };
  const bytes = proto.Study.encode(toMessage('Study', { model, contract, greekKinds: ['gamma'], ...risk })).finish();
  const { wantedGreeks, solve } = validateStudy(studyFromMessage(proto.Study.decode(bytes))).scenario(0);
  expect(wantedGreeks).toEqual({ kinds: ['gamma'], pairs: [[0, 2]] });
  expect(solve).toEqual(risk.solve);
});
