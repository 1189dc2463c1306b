// Independent scrambles of Sobol's points, and the place that each path of a stream has in them.
import { LRUCache } from 'lru-cache';
import seedrandom from 'seedrandom';
import { directionsOf } from '../numerics/sobol.js';
import type { Stream } from './random.js';

/** The standard error is measured over these. Fewer would be longer, and so more even, but not show their own variance. */
export const SCRAMBLES = 64;

/** The scrambles take turns, each with this many of its points, so that a longer run makes each of them longer. */
export const PATHS_PER_TURN = 4096;

export function placeOf(path: number): { scramble: number; point: number } {
  const turn = Math.floor(path / PATHS_PER_TURN);
  return { scramble: turn % SCRAMBLES, point: Math.floor(turn / SCRAMBLES) * PATHS_PER_TURN + (path % PATHS_PER_TURN) };
}

/** Each coordinate's direction numbers times a random lower-triangular matrix of bits, and then shifted (Matoušek, 1998). */
export class Scramble {
  private readonly random: seedrandom.PRNG;
  private readonly shifts: Int32Array;
  /** By bit and then by coordinate. They are drawn only as far as points have bits. */
  private readonly columns: Int32Array[] = [];
  private readonly directions: Int32Array[] = [];

  constructor(address: string, coordinates: number) {
    this.random = seedrandom(address);
    this.shifts = new Int32Array(coordinates).map(() => this.random.int32());
  }

  /** What a bit of a point's number adds to each coordinate, by exclusive or. */
  directionsAt(bit: number): Int32Array {
    const { columns, directions, shifts } = this;
    for (let next = directions.length; next <= bit; next++) {
      columns.push(shifts.map(() => (this.random.int32() | (1 << 31)) >>> next));
      const scrambled = new Int32Array(shifts.length);
      for (let coordinate = 0; coordinate < shifts.length; coordinate++) {
        const plain = directionsOf(coordinate)[next];
        for (let digit = 0; digit <= next; digit++)
          scrambled[coordinate] ^= columns[digit][coordinate] & ((plain << digit) >> 31);
      }
      directions.push(scrambled);
    }
    return directions[bit];
  }

  /** A point's coordinates, as binary fractions. */
  point(number: number): Int32Array {
    const coordinates = this.shifts.slice();
    for (let bit = 0; number >>> bit > 0; bit++) {
      if (((number >>> bit) & 1) === 0) continue;
      const directions = this.directionsAt(bit);
      for (let i = 0; i < coordinates.length; i++) coordinates[i] ^= directions[i];
    }
    return coordinates;
  }
}

/** Every shard of a run goes through the same ones. */
const drawn = new LRUCache<string, Scramble>({ max: 2 * SCRAMBLES });

export function scrambleOf({ seed, stage }: Stream, scramble: number, coordinates: number): Scramble {
  const address = `${seed}/${stage}/scramble-${scramble}/${coordinates}\0`;
  const found = drawn.get(address) ?? new Scramble(address, coordinates);
  drawn.set(address, found);
  return found;
}
