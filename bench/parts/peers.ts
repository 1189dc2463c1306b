import type { Estimate } from '../../shared/pricing/result.js';
import type { Document } from '../../shared/study/sweep.js';
import type { Benchmark } from '../benchmark.js';
import { runCommand } from '../command.js';
import { pythonWith, runPython } from '../python.js';
import { maxCall } from '../studies.js';

type Timed = Estimate & { readonly seconds: number };

const [TOLERANCE, TIGHT_TOLERANCE] = [0.0005, 0.0002];

/** Each true price is the middle of snellgrid's interval at a tolerance of 0.0001. */
const CASES: { name: string; study: Document; truth: number; target?: number }[] = [
  { name: 'max call, 5 assets', study: maxCall(5, TIGHT_TOLERANCE), truth: 26.1544, target: 12_000 },
  { name: 'max call, 10 assets', study: maxCall(10, TOLERANCE), truth: 38.3662 },
  {
    name: 'basket put, 5 assets',
    study: maxCall(
      5,
      TOLERANCE,
      { dividend: 0, rate: 0.03, correlation: 0.5 },
      { type: 'put', underlying: 'basket', maturity: 0.25, dates: 40 },
    ),
    truth: 2.7767,
  },
];

const PEERS = [
  { name: 'QuantLib', script: 'quantlib_basket.py', module: 'QuantLib', debianPackage: 'quantlib-python' },
  { name: 'NumPy', script: 'numpy_regression.py', module: 'numpy', debianPackage: 'python3-numpy' },
];

/** Lower is better, and it does not depend on how many paths were run. */
const cost = ({ stdError, seconds }: Timed): number => stdError ** 2 * seconds;

export default {
  title: 'squared standard error times time, one thread each; ours counts start-up, fit and upper bound',
  async run(report) {
    const peers = PEERS.flatMap((peer) => {
      const python = pythonWith(peer.module);
      if (!python) report.note(peer.name, `is missing; install it with: sudo apt-get install ${peer.debianPackage}`);
      return python ? [{ ...peer, python }] : [];
    });
    for (const { name, study, truth, target } of CASES) {
      const describe = ({ value, stdError, seconds }: Timed): string =>
        `${value.toFixed(4)} ± ${stdError.toFixed(4)}, ${(value - truth).toFixed(4)} from the price, ${seconds.toFixed(1)} s`;
      const { scenarios, seconds } = await runCommand(study, 1);
      const ours = { ...(scenarios[0].lower as Estimate), seconds };
      report.note(`${name}: snellgrid`, describe(ours));
      for (const peer of peers) {
        const theirs = runPython<Timed>(peer.python, peer.script, study);
        const ratio = cost(theirs) / cost(ours);
        const figure = `${describe(theirs)}; we are ${ratio.toFixed(0)} times better`;
        if (target && peer.name === 'QuantLib')
          report.target(`${name}: ${peer.name}`, figure, `${target} times`, ratio >= target);
        else report.note(`${name}: ${peer.name}`, figure);
      }
    }
  },
} satisfies Benchmark;
