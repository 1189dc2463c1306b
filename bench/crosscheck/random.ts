import seedrandom from 'seedrandom';

/** Rounds to four digits, so that a study reads as if someone had typed it. */
export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

export class Random {
  private readonly uniform: () => number;

  constructor(seed: string | number) {
    this.uniform = seedrandom(`seed ${seed}.`);
  }

  between(least: number, most: number): number {
    return rounded(least + (most - least) * this.uniform());
  }

  /** Both ends included. */
  integer(least: number, most: number): number {
    return least + Math.floor((most - least + 1) * this.uniform());
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.integer(0, left.length - 1), 1)[0]);
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }
}
