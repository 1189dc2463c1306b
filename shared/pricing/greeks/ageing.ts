// Lets time pass on a timeline whose steps stay as many, so that one policy and one set of random numbers serve.
import type { Contract } from '../../contracts/contract.js';
import { resolveContract } from '../../contracts/index.js';
import { sum } from '../../numerics/elementary.js';
import { Timeline } from '../../paths/timeline.js';
import type { Problem } from '../../problem/problem.js';

/** Today moves to `by`, the times from `until` on stay, and those between keep their proportions. */
export function aged(timeline: Timeline, by: number, until: number): Timeline {
  const copy = new Timeline([{ time: 0, canExercise: false }], [], Infinity);
  timeline.times.forEach((time, step) => {
    copy.times[step] = time < until ? time + by * (1 - time / until) : time;
    copy.isDate[step] = timeline.isDate[step];
    copy.canExercise[step] = timeline.canExercise[step];
  });
  return copy;
}

/**
 * The steps before the first time that is fixed in the calendar. The dates that stand for continuous exercise, or for
 * an average over all time, are not: they close up as time passes.
 */
export function ageingSteps({ timeline, model, contract, spec }: Problem, isAmerican: boolean): number {
  const { steps, isDate, canExercise } = timeline;
  const events = [...(model.breaks ?? []), ...(model.knots ?? []), ...(contract.fixings ?? [])].filter(
    (time) => time > 0,
  );
  const fixed = new Set(events.map((time) => timeline.nearest(time)));
  const watchesDates = spec.contract.type === 'term-sheet' || !contract.averagesContinuously || spec.contract.knockOut;
  const isFixed = (step: number): boolean => {
    if (fixed.has(step)) return true;
    if (isAmerican) return opensAt > 0 && step === opensAt;
    return watchesDates ? isDate[step] : canExercise[step];
  };
  const { firstExercise = 0 } = spec.contract.type === 'term-sheet' ? {} : spec.contract;
  const opensAt = firstExercise > 0 ? canExercise.indexOf(true) : 0;
  const first = timeline.times.findIndex((_, step) => step > 0 && isFixed(step));
  return first < 0 ? steps : first;
}

/** Whether its payments or its model read the times that ageing moves. It can then only age forwards. */
export function readsTime({ contract, model, spec }: Problem): boolean {
  const { contract: terms } = spec;
  return (
    contract.averagesContinuously ||
    model.surfaces !== undefined ||
    (terms.type === 'custom' && /\bt\b/.test(terms.payoff ?? ''))
  );
}

/** An average that has begun goes on taking in today's price. */
function withAccruedAverage({ contract, spec, model }: Problem, by: number): Contract {
  const { contract: terms } = spec;
  if (terms.type === 'term-sheet' || !terms.averagedFor || terms.averageSoFar === undefined) return contract;
  const basket = sum((contract.weights ?? []).map((weight, i) => weight * model.market.spots[i]));
  const averageSoFar = (terms.averageSoFar * terms.averagedFor + basket * by) / (terms.averagedFor + by);
  return resolveContract({ ...terms, averageSoFar }, model);
}

export function agedContract(problem: Problem, by: number, until: number): Contract {
  if (!readsTime(problem)) return problem.contract;
  const contract = withAccruedAverage(problem, by);
  return { ...contract, attach: (setup) => contract.attach({ ...setup, timeline: aged(setup.timeline, by, until) }) };
}
