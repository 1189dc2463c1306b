import type { Document } from '../../shared/study/sweep.js';
import type { Benchmark } from '../benchmark.js';
import { runCommand } from '../command.js';
import { pythonWith, runPython } from '../python.js';
import { put } from '../studies.js';

const AMERICAN = { exercise: 'american', strike: 100 };

/** QuantLib's engines: its fixed-point one, or finite differences with that many nodes on each axis and as many steps. */
const ON_ONE = ['fixed-point', '400'];
const ON_TWO = ['50', '100', '200'];

const pair = (type: string, underlying: string, dividend: number): Document =>
  put({ ...AMERICAN, type, underlying }, { assets: 2, spot: 100, correlation: 0.3, dividend });

const CASES: { name: string; study: Document; engines: string[] }[] = [
  { name: 'put at the money', study: put(AMERICAN, { spot: 100 }), engines: ON_ONE },
  { name: 'put 30% out of the money', study: put(AMERICAN, { spot: 130 }), engines: ON_ONE },
  { name: 'put of ten years', study: put({ ...AMERICAN, maturity: 10 }, { spot: 100 }), engines: ON_ONE },
  { name: 'put on the mean of two', study: pair('put', 'basket', 0), engines: ON_TWO },
  { name: 'call on the maximum of two', study: pair('call', 'max', 0.1), engines: ON_TWO },
  { name: 'call on the minimum of two', study: pair('call', 'min', 0), engines: ON_TWO },
];

export default {
  title: "Americans beside QuantLib's deterministic engines, in seconds of one core; ours counts start-up",
  async run(report) {
    const python = pythonWith('QuantLib');
    if (!python) report.note('QuantLib', 'is missing; install it with: sudo apt-get install quantlib-python');
    for (const { name, study, engines } of CASES) {
      const { scenarios, cpuSeconds } = await runCommand(study, 1);
      const interval = scenarios[0].interval?.map((end) => end.toPrecision(5)).join(', ');
      report.note(`${name}: snellgrid`, `[${interval}], ${cpuSeconds.toPrecision(2)} s`);
      if (!python) continue;
      for (const engine of engines) {
        const theirs = runPython<{ value: number; cpuSeconds: number }>(python, 'quantlib_american.py', study, engine);
        const label = engine === 'fixed-point' ? engine : `${engine} nodes`;
        report.note(
          `${name}: QuantLib, ${label}`,
          `${theirs.value.toPrecision(5)}, ${theirs.cpuSeconds.toPrecision(2)} s`,
        );
      }
    }
  },
} satisfies Benchmark;
