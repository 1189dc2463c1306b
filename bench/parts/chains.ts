import { fileURLToPath } from 'node:url';
import { priceLocally } from '../../client/local.js';
import { readStudy } from '../../client/read-study.js';
import { timed, type Benchmark } from '../benchmark.js';

/** Each example with the most seconds that it may take, and the seconds that its paper reports. */
const TARGETS = [
  { example: 'ssap-400-assets', label: 'ssap, 400 assets on 100,000 paths', most: 5, paper: 7069 },
  { example: 'coercion-max-call', label: "coercion, 5-asset max call at Rogers' sizes", most: 1.5, paper: 12 },
];

const chains: Benchmark = {
  title: "ssap and coercion on their papers' cases, from starting the threads to the result",
  async run(report) {
    for (const { example, label, most, paper } of TARGETS) {
      const study = await readStudy(fileURLToPath(new URL(`../../../examples/${example}.yaml`, import.meta.url)));
      const [{ scenarios }, seconds] = await timed(() => priceLocally(study));
      const [{ error, direct, lower, upper }] = scenarios;
      if (error) throw new Error(error);
      report.target(label, `${seconds.toFixed(2)} s; the paper took ${paper} s`, `${most} s`, seconds <= most);
      const figures = [direct, lower?.value, upper?.value].map((value) => value?.toFixed(3) ?? 'none');
      report.note('  direct, lower, upper', figures.join(', '));
    }
  },
};

export default chains;
