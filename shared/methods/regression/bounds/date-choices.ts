import type { Side } from '../../../contracts/contract.js';
import { valueAt, type Operand } from '../../../formulas/block.js';
import type { PolicyRule } from '../policy/rule.js';

/** The most ways through a date's choices for one side; see `LIMITS.choicesADate`. */
const MOST_OUTCOMES = 16;

/** What a policy thinks and does on one date with a given number of rights, by path. */
interface View {
  readonly continuation: Float32Array;
  /** The standard deviation of one controlled path from here. */
  readonly noise: Float32Array;
  /** By choice. */
  readonly takes: readonly Float32Array[];
  readonly takesAfterExercise: readonly Float32Array[];
}

/** One date's choices on a block of outer paths, and where each way through them leads. */
export class DateChoices {
  /** By the number of rights. */
  readonly views: View[] = [];
  /** What `explore` found: each outcome's payments on this date, and the rights that it leaves, 0 if the contract ends. */
  readonly paid = new Float64Array(MOST_OUTCOMES);
  readonly rightsLeft = new Int32Array(MOST_OUTCOMES);
  private outcomes = 0;
  private readonly choices: { side: Side; least: number; amount: Float32Array; thenPaid: Float32Array }[];
  private readonly alive: Float32Array;
  private readonly mustWait: Float32Array;

  /** The rule must have located the paths. */
  constructor(rule: PolicyRule, step: number, rightsOfInterest: readonly number[]) {
    const { simulation, unit, mustWait = 0 } = rule.observer;
    const { block, contract } = simulation;
    const copy = (operand: Operand): Float32Array =>
      typeof operand === 'object'
        ? block.read(operand).slice()
        : new Float32Array(block.count).fill(valueAt(operand, step));
    this.alive = copy(contract.alive ?? 1);
    this.mustWait = copy(mustWait);
    this.choices = contract.choices.map(({ side, least, amount, thenPaid }) => ({
      side,
      least: valueAt(least, step),
      amount: copy(amount),
      thenPaid: copy(thenPaid),
    }));
    const units = copy(unit);
    for (const rights of rightsOfInterest) {
      simulation.setRights(rights);
      rule.evaluate(step);
      this.views[rights] = {
        continuation: copy(rule.continuation),
        noise: copy(rule.noise()).map((noise, path) => noise * units[path]),
        takes: rule.decisions.map(({ takes }) => copy(takes)),
        takesAfterExercise: rule.decisions.map(({ takesAfterExercise }) => copy(takesAfterExercise)),
      };
    }
  }

  /** Whether anything is left to doubt. Where a path ends anyway, the policy knows that waiting is worth nothing. */
  isOpen(path: number): boolean {
    if (this.alive[path] === 0 || this.mustWait[path] === 1) return false;
    for (let choice = 0; choice < this.choices.length; choice++) if (this.isOpenAt(choice, path)) return true;
    return false;
  }

  /** Lists what one side can bring about while the other follows the policy, the policy's own outcome first. */
  explore(path: number, rights: number, side: Side): number {
    this.outcomes = 0;
    this.goOn(path, this.views[rights], side, 0, 0, rights, false);
    return this.outcomes;
  }

  private isOpenAt(choice: number, path: number): boolean {
    const { side, least, amount } = this.choices[choice];
    return side === 'holder' ? amount[path] > least : amount[path] < Infinity;
  }

  private goOn(
    path: number,
    view: View,
    free: Side,
    choice: number,
    paid: number,
    rights: number,
    hasExercised: boolean,
  ): void {
    if (rights === 0 || choice === this.choices.length) {
      this.paid[this.outcomes] = paid;
      this.rightsLeft[this.outcomes++] = rights;
      return;
    }
    const { side, amount, thenPaid } = this.choices[choice];
    const isOpen = this.isOpenAt(choice, path) && !(side === 'holder' && hasExercised);
    const policyTakes = isOpen && (hasExercised ? view.takesAfterExercise : view.takes)[choice][path] !== 0;
    const ways = isOpen && side === free ? 2 : 1;
    for (let way = 0; way < ways; way++) {
      const takes = way === 0 ? policyTakes : !policyTakes;
      const left = !takes ? rights : side === 'holder' ? rights - 1 : 0;
      const total = paid + (takes ? amount[path] : 0) + (left > 0 ? thenPaid[path] : 0);
      this.goOn(path, view, free, choice + 1, total, left, hasExercised || takes);
    }
  }
}
