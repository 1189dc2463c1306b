import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** The cores that one control group allows, under version 2 or version 1. */
function quotaOf(folder: string): number {
  const limit =
    read(join(folder, 'cpu.max')) ||
    `${read(join(folder, 'cpu.cfs_quota_us'))} ${read(join(folder, 'cpu.cfs_period_us'))}`;
  const [quota, period] = limit.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The tightest CPU limit on this process's control group or any above it, in cores. `root` is the file system's. */
export function cpuLimit(root = '/'): number {
  let limit = Infinity;
  for (const [, controllers, group] of read(join(root, 'proc/self/cgroup')).matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers && !controllers.split(',').includes('cpu')) continue;
    const mount = join(root, 'sys/fs/cgroup', controllers && 'cpu');
    for (let path = group; ; path = dirname(path)) {
      limit = Math.min(limit, quotaOf(join(mount, path)));
      if (path === '/') break;
    }
  }
  return limit;
}

/** The number of compute threads to start when none is asked for. Node 20 does not see a container's limit itself. */
export function defaultThreads(root?: string): number {
  return Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuLimit(root))));
}
