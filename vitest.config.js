import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These install packages and take the longest by far. Started last, they would leave a core idle. */
const LONGEST = /(package|manifests)\.test/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => LONGEST.test(b.moduleId) - LONGEST.test(a.moduleId));
  }
}

/** `npm run test:quick`: the layers of shared/ and the default method, without a service, a process or a long pricing. */
const QUICK = [
  'test/shared/{numerics,kernels,formulas,market,contracts,study,report}/**/*.test.js',
  'test/shared/methods/{honesty,regression/plan,regression/policy}.test.js',
  'test/client/files/**/*.test.js',
];

/** These start no service, so they can share a process. Loading and warming the engine costs more than most of them do. */
const PURE = ['test/{shared,bench}/**/*.test.js'];

const project = (name, test) => ({ extends: true, test: { name, ...test } });

export default defineConfig(({ mode }) => ({
  test: {
    projects:
      mode === 'quick'
        ? [project('quick', { include: QUICK, isolate: false })]
        : [
            project('services', { include: ['test/**/*.test.js'], exclude: [...configDefaults.exclude, ...PURE] }),
            project('engine', { include: PURE, isolate: false }),
          ],
    // Generous, because many tests start real processes; no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 400_000,
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
    // Keeps the irregular grid's matrices out of the user's cache folder.
    env: { SNELLGRID_CACHE_MB: '0' },
    // Built code is loaded by Node as it stands, which is faster and keeps one copy of each class.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
