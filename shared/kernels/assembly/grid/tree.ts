// A balanced k-d tree that the order of the points implies: each node halves its range of leaves of 16 points.
// Points come coordinate by coordinate, in float32. Node 1 is the root, and node i has children 2i and 2i + 1.
import { KEY, indexAt, keyOf, placeRank, sortSmallest, valueAt } from './keys';
import { single } from './memory';

const LEAF = 16;
/** Bytes in one corner of a node's box, or in a query: 12 coordinates, of which the spare ones are 0. */
const CORNER: usize = 48;
/** A box's distance is rounded otherwise than its points', so it is taken as a little nearer. */
const NEARER: f32 = 0.99999;

export let dimensions = 0;
let leafCount = 0;
let leaves: usize = 0;
let boxes: usize = 0;

// The search under way: `found` keys lie within the squared distance `bound`.
const query = memory.data(48, 16);
let candidates: usize = 0;
let wanted = 0;
let found = 0;
let bound: f32 = 0;

function split(points: usize, count: i32, axes: i32, keys: usize, low: i32, high: i32, axis: i32): void {
  const first = keys + <usize>(low * LEAF) * KEY;
  const size = min(high * LEAF, count) - low * LEAF;
  for (let i = 0; i < size; i++) {
    const index = indexAt(first, i);
    store<i64>(first + <usize>i * KEY, keyOf(single(points, axis * count + index), index));
  }
  if (high - low === 1) return sortSmallest(first, size, size);
  const middle = (low + high) >> 1;
  placeRank(first, size, (middle - low) * LEAF);
  split(points, count, axes, keys, low, middle, (axis + 1) % axes);
  split(points, count, axes, keys, middle, high, (axis + 1) % axes);
}

/** Lists the points in the tree's order, as the low words of `count` 64-bit keys. */
export function arrange(points: usize, count: i32, axes: i32, keys: usize): void {
  for (let i = 0; i < count; i++) store<i64>(keys + <usize>i * KEY, i);
  split(points, count, axes, keys, 0, (count + LEAF - 1) / LEAF, 0);
}

function addressOf(point: i32, axis: i32): usize {
  return leaves + <usize>((point & -LEAF) * dimensions + axis * LEAF + (point & (LEAF - 1))) * 4;
}

export function coordinate(point: i32, axis: i32): f32 {
  return load<f32>(addressOf(point, axis));
}

function boxOf(node: i32): usize {
  return boxes + <usize>node * 2 * CORNER;
}

function fillLeaf(points: usize, count: i32, leaf: i32, box: usize): void {
  for (let axis = 0; axis < dimensions; axis++) {
    let least: f32 = Infinity;
    let most: f32 = -Infinity;
    for (let point = leaf * LEAF; point < (leaf + 1) * LEAF; point++) {
      const x = single(points, axis * count + min(point, count - 1));
      store<f32>(addressOf(point, axis), point < count ? x : Infinity);
      least = min(least, x);
      most = max(most, x);
    }
    store<f32>(box + <usize>axis * 4, least);
    store<f32>(box + <usize>axis * 4, most, CORNER);
  }
}

function enclose(points: usize, count: i32, node: i32, low: i32, high: i32): void {
  if (high - low === 1) return fillLeaf(points, count, low, boxOf(node));
  enclose(points, count, 2 * node, low, (low + high) >> 1);
  enclose(points, count, 2 * node + 1, (low + high) >> 1, high);
  for (let at: usize = 0; at < CORNER; at += 16) {
    const left = boxOf(2 * node) + at;
    const right = boxOf(2 * node + 1) + at;
    v128.store(boxOf(node) + at, f32x4.pmin(v128.load(left), v128.load(right)));
    v128.store(boxOf(node) + at, f32x4.pmax(v128.load(left, CORNER), v128.load(right, CORNER)), CORNER);
  }
}

/** Takes points in the tree's order. `room` is zeroed, with 384 + 64 × `axes` bytes for each leaf. */
export function openTree(points: usize, count: i32, axes: i32, room: usize): void {
  dimensions = axes;
  leafCount = (count + LEAF - 1) / LEAF;
  boxes = room;
  leaves = boxOf(4 * leafCount);
  memory.fill(query, 0, CORNER);
  enclose(points, count, 1, 0, leafCount);
}

function distanceToBox(node: i32): f32 {
  const box = boxOf(node);
  let sums = f32x4.splat(0);
  for (let at: usize = 0, end = <usize>dimensions * 4; at < end; at += 16) {
    const x = v128.load(query + at);
    const gap = f32x4.sub(x, f32x4.pmin(f32x4.pmax(x, v128.load(box + at)), v128.load(box + at, CORNER)));
    sums = f32x4.add(sums, f32x4.mul(gap, gap));
  }
  sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return (f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1)) * NEARER;
}

function addSquare(sums: v128, x: v128, y: v128): v128 {
  const gap = f32x4.sub(x, y);
  return f32x4.add(sums, f32x4.mul(gap, gap));
}

const distances = memory.data(64, 16);

function nearerThanBound(squares: v128, quarter: i32): i32 {
  v128.store(distances + <usize>quarter * 16, squares);
  return i32x4.bitmask(f32x4.lt(squares, f32x4.splat(bound))) << (4 * quarter);
}

function scanLeaf(leaf: i32): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let axis = 0, at = addressOf(leaf * LEAF, 0); axis < dimensions; axis++, at += 64) {
    const x = v128.load32_splat(query + <usize>axis * 4);
    a = addSquare(a, x, v128.load(at));
    b = addSquare(b, x, v128.load(at, 16));
    c = addSquare(c, x, v128.load(at, 32));
    d = addSquare(d, x, v128.load(at, 48));
  }
  let near = nearerThanBound(a, 0) | nearerThanBound(b, 1) | nearerThanBound(c, 2) | nearerThanBound(d, 3);
  for (; near !== 0; near &= near - 1) {
    const key = keyOf(single(distances, ctz(near)), leaf * LEAF + ctz(near));
    if (wanted > 1) store<i64>(candidates + KEY * found++, key);
    else store<i64>(candidates, min(key, load<i64>(candidates)));
  }
  if (wanted === 1) bound = valueAt(candidates, 0);
  if (found < 2 * wanted) return;
  placeRank(candidates, found, wanted - 1);
  found = wanted;
  bound = valueAt(candidates, wanted - 1);
}

function visit(node: i32, low: i32, high: i32): void {
  if (high - low === 1) return scanLeaf(low);
  const middle = (low + high) >> 1;
  const left = distanceToBox(2 * node);
  const right = distanceToBox(2 * node + 1);
  if (right < left && right < bound) visit(2 * node + 1, middle, high);
  if (left < bound) visit(2 * node, low, middle);
  if (right >= left && right < bound) visit(2 * node + 1, middle, high);
}

function search(keys: usize, count: i32): void {
  candidates = keys;
  wanted = count;
  found = 0;
  bound = Infinity;
  store<i64>(keys, keyOf(Infinity, 0));
  visit(1, 0, leafCount);
}

/** Lists a point and its nearest neighbours, `count` in all, by distance. `keys` has room for 2 × `count` + 16. */
export function findNeighbours(point: i32, count: i32, keys: usize): void {
  for (let axis = 0; axis < dimensions; axis++) store<f32>(query + <usize>axis * 4, coordinate(point, axis));
  search(keys, count);
  sortSmallest(keys, found, count);
}

const nearest = memory.data(8, 8);

/** The point nearest to a place whose float32 coordinates lie `stride` bytes apart. */
export function findNearest(place: usize, stride: usize): i32 {
  for (let axis: usize = 0; axis < <usize>dimensions; axis++)
    store<f32>(query + axis * 4, load<f32>(place + axis * stride));
  search(nearest, 1);
  return indexAt(nearest, 0);
}
