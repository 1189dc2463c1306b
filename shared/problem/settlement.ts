// The choices of one date: which are best, given what waiting is worth, and what follows from making them.
import type { Choice } from '../contracts/contract.js';
import type { Operand, Row } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import { Program } from '../formulas/program.js';
import type { Simulation } from './simulation.js';

/** What a side does at one of a contract's choices, if the date gets that far: 1 to take it, and 0 to pass. */
export interface Decision {
  readonly takes: Operand;
  /** The same, where the holder has already exercised on this date and has rights left. */
  readonly takesAfterExercise: Operand;
}

/** What the contract is worth from the next date on, discounted: with the rights as they stand, and with one fewer. */
export interface Continuation {
  readonly asItStands: Term;
  readonly afterExercise: Term;
}

const PASS: Decision = { takes: 0, takesAfterExercise: 0 };

/** The holder exercises where a rule `stops`, and where that is open. */
export function exerciseWhere(program: Program, { amount, least }: Choice, stops: Term): Decision {
  return { ...PASS, takes: program.with({ amount, least, stops }).keep('(amount > least) * stops') };
}

/** Adds to `program` each side's best decisions, found backwards through the date's choices. */
export function bestDecisions(
  program: Program,
  { contract, rights }: Simulation,
  continuation: Continuation,
): Decision[] {
  const hasSeveralRights = rights !== 1;
  const unlessEnded = (value: Term): Term =>
    program.with({ value, alive: contract.alive ?? 1 }).value('if(alive, value, 0)');
  let [unused, used] = [continuation.asItStands, continuation.afterExercise].map(unlessEnded);
  const decisions = contract.choices.toReversed().map((choice): Decision => {
    const { amount, thenPaid } = choice;
    const passing = program
      .with({ amount, thenPaid, rights, unused, used })
      .define({ unused: 'unused + thenPaid', used: 'used + thenPaid' });
    if (choice.side === 'issuer') {
      [unused, used] = [passing.value('min(amount, unused)'), passing.value('min(amount, used)')];
      return {
        takes: passing.keep('amount < unused'),
        takesAfterExercise: hasSeveralRights ? passing.keep('amount < used') : 0,
      };
    }
    const exercising = passing.define({ worth: hasSeveralRights ? 'amount + if(rights > 1, used, 0)' : 'amount' });
    const decision = exerciseWhere(program, choice, exercising.value('worth >= unused'));
    [unused, used] = [
      exercising.with({ takes: decision.takes }).value('if(takes, worth, unused)'),
      passing.value('used'),
    ];
    return decision;
  });
  return decisions.reverse();
}

/** Works out what a date pays each path and whether it ends there. */
export class Settlement {
  /** All that the date pays, discounted. */
  readonly paid: Row;
  /** Not 0 where the contract ends. */
  readonly ends: Row;
  /** 1 where the holder uses a right. */
  readonly exercises: Row;
  /** By choice: 1 where it is taken, and 1 where the choices so far have left the contract going. */
  readonly taken: Row[] = [];
  readonly going: Row[] = [];
  private readonly program: Program;

  /** `decide` adds to the program whatever the decisions need. Without it, every choice is passed up. */
  constructor(simulation: Simulation, decide?: (program: Program) => readonly Decision[]) {
    const { block, contract, rights } = simulation;
    const program = (this.program = new Program(block));
    const decisions = decide?.(program);
    let [paid, ended, exercised]: Term[] = [contract.paid, 0, 0];
    contract.choices.forEach(({ side, amount, thenPaid }, i) => {
      const before = program.with({ ...(decisions?.[i] ?? PASS), amount, thenPaid, rights, paid, ended, exercised });
      const wish = side === 'holder' ? 'takes * (1 - exercised)' : 'if(exercised, takesAfterExercise, takes)';
      const taken = before.keep(`${wish} * (1 - ended)`);
      const after = before
        .with({ taken })
        .define({ ended: side === 'holder' ? 'ended + taken * (rights <= 1)' : 'ended + taken' });
      ended = after.value('ended');
      if (side === 'holder') exercised = after.value('exercised + taken');
      paid = after.value(`paid + if(taken, amount, 0)${thenPaid === 0 ? '' : ' + if(ended, 0, thenPaid)'}`);
      this.taken.push(taken);
      if (contract.bookings) this.going.push(after.keep('1 - ended'));
    });
    const date = program.with({ paid, ended, exercised, alive: contract.alive ?? 1 });
    [this.paid, this.ends, this.exercises] = [
      date.keep('paid'),
      date.keep('ended + (1 - alive)'),
      date.keep('exercised'),
    ];
  }

  /** On the last date, after which nothing is worth anything. */
  static atMaturity(simulation: Simulation): Settlement {
    return new Settlement(simulation, (program) =>
      bestDecisions(program, simulation, { asItStands: 0, afterExercise: 0 }),
    );
  }

  run(step: number): void {
    this.program.run(step);
  }
}
