import { fileURLToPath } from 'node:url';
import { priceLocally } from '../../client/local.js';
import { readStudy } from '../../client/read-study.js';
import { timed, type Benchmark } from '../benchmark.js';

const EXAMPLES = ['stochastic-grid', 'projection-3', 'projection-10', 'projection-25', 'projection-bachelier-50'];

const projection: Benchmark = {
  title: "stochastic-grid and projection on their papers' cases: direct, lower and upper",
  async run(report) {
    for (const example of EXAMPLES) {
      const study = await readStudy(fileURLToPath(new URL(`../../../examples/${example}.yaml`, import.meta.url)));
      const [result, seconds] = await timed(() => priceLocally(study));
      for (const { error, direct, lower, upper } of result.scenarios) {
        const values = [direct, lower?.value, upper?.value].flatMap((value) => value?.toPrecision(5) ?? []);
        report.note(example, error ?? `${values.join(', ')} in ${seconds.toFixed(2)} s`);
      }
    }
  },
};

export default projection;
