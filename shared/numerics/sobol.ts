// Direction numbers of Sobol's (1967) sequence.
import seedrandom from 'seedrandom';
import { tabulate } from './elementary.js';

const BITS = 32;

/** The first numbers of dimensions 2 to 10 (Joe and Kuo, 2008). Later ones are fixed odd numbers drawn at random (Jäckel, 2002). */
const FIRST_NUMBERS = [
  [1],
  [1, 3],
  [1, 3, 1],
  [1, 1, 1],
  [1, 1, 3, 3],
  [1, 3, 5, 13],
  [1, 1, 5, 5, 17],
  [1, 1, 5, 5, 5],
  [1, 1, 7, 11, 19],
];

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** Whether the powers of x, modulo a polynomial over two elements, run through everything but 0. */
function isPrimitive(polynomial: number): boolean {
  const size = 1 << degreeOf(polynomial);
  let power = 1;
  for (let exponent = 1; exponent < size; exponent++) {
    power <<= 1;
    if (power & size) power ^= polynomial;
    if (power === 1) return exponent === size - 1;
  }
  return false;
}

/** As bits, in order of size; the list grows as it is asked for. */
const polynomials = [0b11];

function primitivePolynomial(index: number): number {
  for (let next = polynomials[polynomials.length - 1] + 2; polynomials.length <= index; next += 2) {
    if (isPrimitive(next)) polynomials.push(next);
  }
  return polynomials[index];
}

function firstNumbers(dimension: number, degree: number): readonly number[] {
  if (dimension <= FIRST_NUMBERS.length) return FIRST_NUMBERS[dimension - 1];
  const random = seedrandom(`sobol/${dimension}\0`);
  return tabulate(degree, (bit) => (random.int32() >>> (BITS - 1 - bit)) | 1);
}

const known: Int32Array[] = [];

/** What each bit of a point's number adds to one coordinate, as a binary fraction. Dimensions count from 0. */
export function directionsOf(dimension: number): Int32Array {
  if (known[dimension]) return known[dimension];
  const polynomial = dimension === 0 ? 0 : primitivePolynomial(dimension - 1);
  const starts = dimension === 0 ? tabulate(BITS, () => 1) : firstNumbers(dimension, degreeOf(polynomial));
  const degree = starts.length;
  const directions = new Int32Array(BITS);
  starts.forEach((start, bit) => (directions[bit] = start << (BITS - 1 - bit)));
  for (let bit = degree; bit < BITS; bit++) {
    directions[bit] = directions[bit - degree] ^ (directions[bit - degree] >>> degree);
    for (let back = 1; back < degree; back++) {
      if ((polynomial >> (degree - back)) & 1) directions[bit] ^= directions[bit - back];
    }
  }
  return (known[dimension] = directions);
}
