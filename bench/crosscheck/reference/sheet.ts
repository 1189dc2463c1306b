// A term sheet as events over discrete states. A pass forward through the calendar lists the states that can be
// reached after each event, and what the event does from each state before it.
import { calendarOf, type Occurrence } from './calendar.js';
import type { Contract, Event } from './events.js';
import { call, compile, infix, type Formula } from './formula.js';
import type { Law } from './laws.js';
import { bind, possibleValues, type Scope } from './names.js';
import { PAYING_ACTIONS, type PayingAction, type SheetTerms } from './sheet-terms.js';

interface State {
  readonly variables: Readonly<Record<string, number>>;
  readonly rightsLeft: number;
  /** Whether a right has been used on this date, while another `exercise` event is still to come on it. */
  readonly hasExercised: boolean;
}

/** What an event does from one state. States after it are given by number. */
interface Transition {
  readonly when: Formula;
  readonly amount: Formula;
  /** Where the contract goes if the event happens. */
  readonly target: Formula;
  /** Where it goes otherwise. */
  readonly otherwise: number;
}

/** The target of a transition that ends the contract. */
const ENDED = -1;

/** Numbers states as they are met. */
class StateList {
  readonly states: State[] = [];
  private readonly keys: string[] = [];

  numberOf(state: State): number {
    const key = JSON.stringify(state);
    if (!this.keys.includes(key)) {
      this.keys.push(key);
      this.states.push(state);
    }
    return this.keys.indexOf(key);
  }
}

/** A formula for the number of the state that some assignments lead to. */
function targetOfSet(assignments: readonly [string, Formula][], state: State, after: StateList): Formula {
  if (assignments.length === 0) return after.numberOf(state);
  const [[name, formula], ...rest] = assignments;
  const branches = possibleValues(formula).map((value) => ({
    value,
    target: targetOfSet(rest, { ...state, variables: { ...state.variables, [name]: value } }, after),
  }));
  return branches
    .slice(1)
    .reduce((others, { value, target }) => call('if', infix(formula, '==', value), target, others), branches[0].target);
}

const actionOf = ({ event }: Occurrence): PayingAction | undefined =>
  PAYING_ACTIONS.find((action) => event[action] !== undefined);

function transitionFrom(
  state: State,
  occurrence: Occurrence,
  sheetScope: Scope,
  isExerciseToCome: boolean,
  after: StateList,
): Transition {
  const [{ event, values }, action] = [occurrence, actionOf(occurrence)];
  const scope = { ...sheetScope, names: { ...sheetScope.names, ...values, ...state.variables } };
  const unchanged = { ...state, hasExercised: state.hasExercised && isExerciseToCome };
  const when = action === 'exercise' && state.hasExercised ? 0 : bind(event.when ?? 1, scope);
  const amount = bind(action ? (event[action] ?? 0) : 0, scope);
  const otherwise = after.numberOf(unchanged);
  let target: Formula = ENDED;
  if (when === 0 || action === 'pay') {
    target = otherwise;
  } else if (event.set) {
    const assignments = Object.entries(event.set).map(([name, to]): [string, Formula] => [name, bind(to, scope)]);
    target = targetOfSet(assignments, unchanged, after);
  } else if (action === 'exercise' && state.rightsLeft > 1) {
    target = after.numberOf({ ...state, rightsLeft: state.rightsLeft - 1, hasExercised: isExerciseToCome });
  }
  return { when, amount, target, otherwise };
}

/** `discount` is from the date of payment back to the event's. */
function eventOf(transitions: readonly Transition[], action: PayingAction | undefined, discount: number): Event {
  // States mostly share their formulas, so each distinct one is evaluated once.
  const formulas = new Map<string, Formula>();
  const slotOf = (formula: Formula): number => {
    const key = JSON.stringify(formula);
    return [...formulas.set(key, formula).keys()].indexOf(key);
  };
  const slots = transitions.map(({ when, amount, target, otherwise }) => ({
    when: slotOf(when),
    amount: slotOf(amount),
    target: slotOf(target),
    otherwise,
  }));
  const distinct = [...formulas.values()];
  const results = Float64Array.from(distinct, (formula) => (typeof formula === 'number' ? formula : NaN));
  const varying = distinct.flatMap((formula, slot) =>
    typeof formula === 'number' ? [] : [{ slot, evaluate: compile(formula) }],
  );
  const before = new Float64Array(slots.length);
  const [isHolders, isIssuers] = [action === 'exercise', action === 'issuerCall'];

  return (values, prices, time) => {
    for (let i = 0; i < varying.length; i++) results[varying[i].slot] = varying[i].evaluate(prices, time);
    for (let state = 0; state < slots.length; state++) {
      const { when, amount, target, otherwise } = slots[state];
      const next = results[target] | 0;
      const taken = discount * results[amount] + (next === ENDED ? 0 : values[next]);
      const left = values[otherwise];
      const isDeclined = (isHolders && taken < left) || (isIssuers && taken > left);
      before[state] = results[when] === 0 || isDeclined ? left : taken;
    }
    for (let state = 0; state < slots.length; state++) values[state] = before[state];
  };
}

export function contractOfSheet(sheet: SheetTerms, { assets, discount }: Law): Contract {
  const scope = { assets, names: { ...sheet.constants, ...sheet.define } };
  let states: State[] = [{ variables: sheet.state ?? {}, rightsLeft: sheet.rights ?? 1, hasExercised: false }];
  let mostStates = 1;
  const dates = calendarOf(sheet).map(({ time, occurrences }) => {
    const statesBefore = states.length;
    const events = occurrences.map((occurrence, i) => {
      const isExerciseToCome = occurrences.slice(i + 1).some((later) => actionOf(later) === 'exercise');
      const after = new StateList();
      const transitions = states.map((state) => transitionFrom(state, occurrence, scope, isExerciseToCome, after));
      states = after.states;
      mostStates = Math.max(mostStates, states.length);
      return eventOf(transitions, actionOf(occurrence), discount(time, time + (occurrence.event.paidAfter ?? 0)));
    });
    return { time, events, statesBefore };
  });
  return { states: mostStates, dates };
}
