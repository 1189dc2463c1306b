import { constants } from 'node:os';
import type { ScenarioResult, StudyResult } from '../../shared/pricing/result.js';
import type { Study } from '../../shared/study/study.js';
import { withThreads, type Price } from '../local.js';
import { presentResult, type OutputOptions } from '../output.js';
import { showProgress } from '../progress.js';
import { looksQuick } from '../quick-start.js';
import { completeStudy, parseStudyFile } from '../read-study.js';
import type { Journal } from '../results/journal.js';

export interface RunFlags extends OutputOptions {
  readonly threads?: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

type Signal = (typeof SIGNALS)[number];

/** What a run had found when it was stopped. */
interface Interruption {
  readonly by: Signal;
  readonly finished: ReadonlyMap<number, ScenarioResult>;
  readonly seconds: number;
  readonly shards: number;
}

async function priceUntilStopped(price: Price, study: Study, journal?: Journal): Promise<StudyResult | Interruption> {
  const stop = new AbortController();
  const abort = (by: Signal): void => stop.abort(by);
  const finished = new Map(journal?.finished);
  const [started, display] = [performance.now(), showProgress()];
  let shards = 0;
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await price(study, {
      signal: stop.signal,
      finished: journal?.finished,
      onScenario(index, result) {
        finished.set(index, result);
        journal?.record(index, result);
      },
      onProgress(progress) {
        shards = progress.shards.done;
        display.update(progress);
      },
    });
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    return { by: stop.signal.reason, finished, seconds: (performance.now() - started) / 1000, shards };
  } finally {
    display.finish();
    // Once stopping, the process stays deaf to signals: a terminal and `npx` each pass on the same Ctrl-C.
    if (!stop.signal.aborted) for (const signal of SIGNALS) process.off(signal, abort);
  }
}

/** Finished scenarios are kept in the journal if there is one, and are otherwise printed. */
async function reportInterruption(study: Study, stopped: Interruption, { json, out }: RunFlags): Promise<void> {
  const { by, finished } = stopped;
  if (out === undefined && finished.size > 0) {
    const { unpriced } = await import('../../shared/pricing/result.js');
    const { assembleResult } = await import('../../shared/pricing/run-study.js');
    const results = study.labels.map((label, index) => finished.get(index) ?? unpriced(label, 'cancelled'));
    await presentResult(assembleResult(study, results, stopped), study.document, { json });
  }
  const advice = out === undefined ? 'with --out DIR, a run can be resumed' : 'the same command goes on from there';
  const count = `${finished.size} of ${study.labels.length}`;
  console.error(study.labels.length > 1 ? `stopped after ${count} scenarios; ${advice}` : 'stopped');
  process.exitCode = 128 + constants.signals[by];
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  const text = await parseStudyFile(file);
  const start = { threads: flags.threads, quick: looksQuick(text.document) };
  const { study, journal, outcome } = await withThreads(start, async (price) => {
    const study = await completeStudy(text, file);
    const journal =
      flags.out === undefined ? undefined : await (await import('../results/journal.js')).openJournal(flags.out, study);
    const known = journal?.finished.size;
    if (known) console.error(`resuming: ${known} of ${study.labels.length} scenarios are already done`);
    return { study, journal, outcome: await priceUntilStopped(price, study, journal) };
  });
  if ('by' in outcome) return reportInterruption(study, outcome, flags);
  await presentResult(outcome, study.document, flags);
  if (outcome.scenarios.every(({ status }) => status === 'done')) journal?.discard();
}
