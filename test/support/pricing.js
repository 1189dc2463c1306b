import { runShardHere } from '../../dist/shared/pricing/run-shard.js';
import { runStudy } from '../../dist/shared/pricing/run-study.js';
import { validateStudy } from '../../dist/shared/study/study.js';

/** An executor that runs shards in the calling thread and lists them in `shards`. */
export function inlineExecutor() {
  const shards = [];
  return {
    shards,
    async execute(shard) {
      shards.push(shard);
      return runShardHere(shard);
    },
  };
}

/** Prices a study in the calling thread and returns its scenarios. */
export async function priceAll(study, executor = inlineExecutor()) {
  return (await runStudy(validateStudy(study), executor, { concurrency: 1 })).scenarios;
}

/** Prices a study's one scenario, which must succeed. */
export async function priceOne(study, executor) {
  const [scenario] = await priceAll(study, executor);
  if (scenario.status !== 'done') throw new Error(scenario.error);
  return scenario;
}

/** The message with which a study is refused. */
export function refusalOf(study) {
  try {
    validateStudy(study);
  } catch (error) {
    if (error.name === 'StudyError') return error.message;
    throw error;
  }
  throw new Error('the study was accepted');
}

/** The budgets, in seconds, that a result's warnings name. */
export function budgetsNamedIn({ warnings }) {
  return [...warnings.join().matchAll(/([\d.]+) s of one core/g)].map(([, own]) => Number(own));
}
