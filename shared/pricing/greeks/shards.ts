import type { ShardKind } from '../../shards/shard.js';
import { regionShard } from '../decision/region.js';
import { differencesShard } from './differences-shard.js';
import { pathwiseShard } from './pathwise-shard.js';

export const RISK_SHARDS: readonly ShardKind[] = [differencesShard, pathwiseShard, regionShard];
