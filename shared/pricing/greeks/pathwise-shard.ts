// Differences by every asset at once, with each path exercised on the date that the unmoved market chose. At the best
// rule, moving that date changes the value only at second order, so long as the reward does not jump.
import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import { policyRuleOf } from '../../methods/regression/policy/rule.js';
import { square, tabulate } from '../../numerics/elementary.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../numerics/moments.js';
import { Simulation } from '../../problem/simulation.js';
import { defineShard } from '../../shards/shard.js';
import { movedProblem } from './moves.js';
import { byAdjoint, byRepeating } from './reward-changes.js';

/** Shadows take the base's drifts, and so keep its normals and its likelihood ratios. */
function steerAlike({ drifts, block }: Simulation, { drifts: own }: Simulation): void {
  if (!drifts || !own) return;
  for (const kind of Object.keys(drifts) as (keyof typeof drifts)[])
    drifts[kind].forEach((row, i) => kernels.copyRow(row.address, own[kind][i].address, block.count));
}

export const pathwiseShard = defineShard('regression', 'greeks', {
  run({ paths, exerciseToday, markets }, context) {
    const { problem } = context;
    const { steps, canExercise } = problem.timeline;
    const rule = exerciseToday ? undefined : policyRuleOf(context);
    const base = rule?.observer.simulation ?? new Simulation(problem);
    const { block } = base;
    const shadows = markets.map(
      ({ moves }) => new Simulation(movedProblem(problem, moves), { steers: rule !== undefined }),
    );
    const zeros = tabulate(problem.model.assets, () => 0);
    const pairs = tabulate(markets.length / 2, (pair) => ({
      up: shadows[2 * pair],
      down: shadows[2 * pair + 1],
      totals: block.states(zeros.length, zeros),
      sizes: markets[2 * pair].moves.map(({ by }, asset) => by - markets[2 * pair + 1].moves[asset].by),
    }));

    const last = exerciseToday ? 0 : steps;
    const held = block.state(1);
    const choice = new Program(block);
    const exercises = rule?.decisions[0].takes ?? 0;
    const paid = choice
      .with({ held, exercises, isLast: (step) => Number(step === last) })
      .keep('held * if(isLast, 1, exercises)');
    choice.with({ held, paid }).set(held, 'held - paid');
    // Today's prices may well be equal, and so stand on a kink, where only a difference takes both sides into account.
    const addChanges = (problem.contract.pathDependent || exerciseToday ? byRepeating : byAdjoint)(base, pairs, paid);

    const totals = pairs.flatMap((pair) => pair.totals);
    let changes = totals.map(() => NO_MOMENTS);
    for (const batch of base.batches(paths)) {
      for (let step = 0; step <= last; step++) {
        for (const simulation of [base, ...shadows]) {
          if (step === 0) simulation.start(batch);
          else simulation.advance(step - 1);
        }
        if (step < last) rule?.decide(step);
        for (const shadow of shadows) steerAlike(base, shadow);
        const pays = step === last || (step > 0 && canExercise[step]);
        if (pays) choice.run(step);
        addChanges(step, pays);
      }
      changes = changes.map((moments, i) => mergeMoments(moments, momentsOf(block.read(totals[i]))));
    }
    const sizes = pairs.flatMap((pair) => pair.sizes);
    const derivatives = changes.map(({ count, mean, squares }, i) => ({
      count,
      mean: mean / sizes[i],
      squares: squares / square(sizes[i]),
    }));
    return { derivatives };
  },
});
