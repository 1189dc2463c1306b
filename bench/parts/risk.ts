import type { Document } from '../../shared/study/sweep.js';
import type { Benchmark, Report } from '../benchmark.js';
import { runCommand } from '../command.js';
import { maxCall, put } from '../studies.js';

const MOST_PRICES = 4;
const FIRST_ORDER = ['delta', 'vega', 'rho', 'dividend'];

const CALLABLE_NOTE: Document = {
  tolerance: 0.0005,
  model: { type: 'black-scholes', spot: 100, volatility: 0.25, dividend: 0.02, rate: 0.03 },
  contract: {
    type: 'term-sheet',
    constants: { coupon: 1 },
    state: { hit: 0 },
    events: [
      { dates: { from: '1M', to: '2Y', step: '1M' }, when: 'S[1] <= 70', set: { hit: 1 } },
      { dates: { from: '3M', to: '2Y', step: '3M' }, pay: 'coupon' },
      { dates: { from: '3M', to: '21M', step: '3M' }, issuerCall: 100 },
      { dates: '2Y', redeem: 'if(hit, min(S[1], 100), 100)' },
    ],
  },
};

/** Its cost against that of the price alone, which for a solved study is the price at the solved value. */
async function compare(report: Report, label: string, study: Document, more: Document): Promise<void> {
  const whole = await runCommand({ ...study, ...more });
  const { solved } = whole.scenarios[0];
  const alone = await runCommand(solved ? { ...study, sweep: { [solved.field]: [solved.value] } } : study);
  const ratio = whole.cpuSeconds / alone.cpuSeconds;
  const figure = `${ratio.toFixed(1)} prices (${whole.cpuSeconds.toFixed(1)} s of CPU)`;
  report.target(label, figure, `${MOST_PRICES}`, ratio <= MOST_PRICES);
}

const benchmark: Benchmark = {
  title: 'what Greeks and solving cost, in CPU time against the price alone',
  async run(report) {
    for (const assets of [2, 50, 500])
      await compare(report, `first-order Greeks, ${assets} assets`, maxCall(assets, 0.002), { greeks: FIRST_ORDER });
    const par = { field: 'contract.constants.coupon', price: 100 };
    await compare(report, 'the par coupon of a callable note', CALLABLE_NOTE, { solve: par });
    const american = { ...put({ exercise: 'american' }), tolerance: 0.002 };
    await compare(report, "an American put's implied volatility", american, {
      solve: { field: 'model.volatility', price: 5.7 },
    });
  },
};

export default benchmark;
