import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Starts every entry, and is followed by the SHA-256 of the shard's id and result, then by the result. */
const HEADER = Buffer.from('snellgrid shard 1\n');
const CHECKSUM_BYTES = 32;
/** Entries, and writes under way or cut short. Nothing else in the folder is ever touched. */
const OWN_FILE = /^[0-9a-f]{64}\.shard(\.[0-9a-f-]{36})?$/;

const DEFAULT_MEGABYTES = 1024;
/** The folder is measured again after this share of the limit is written, and trimmed to leave room for as much. */
const SLACK = 1 / 16;

export interface CacheSettings {
  readonly folder: string;
  /** The most that the entries may take; 0 turns the cache off. */
  readonly bytes: number;
}

function userCacheFolder(env: NodeJS.ProcessEnv): string {
  if (env.XDG_CACHE_HOME) return env.XDG_CACHE_HOME;
  if (process.platform === 'win32' && env.LOCALAPPDATA) return env.LOCALAPPDATA;
  return process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
}

/** The settings that `SNELLGRID_CACHE_DIR` and `SNELLGRID_CACHE_MB` give. */
export function cacheSettings(env: NodeJS.ProcessEnv = process.env): CacheSettings {
  const megabytes = Number(env.SNELLGRID_CACHE_MB || DEFAULT_MEGABYTES);
  if (!(megabytes >= 0)) {
    throw new Error(`SNELLGRID_CACHE_MB is "${env.SNELLGRID_CACHE_MB}"; give a number of megabytes, or 0 for no cache`);
  }
  return { folder: env.SNELLGRID_CACHE_DIR || join(userCacheFolder(env), 'snellgrid'), bytes: megabytes * 1024 * 1024 };
}

function prefixOf(id: string, result: Uint8Array): Buffer {
  return Buffer.concat([HEADER, createHash('sha256').update(id).update(result).digest()]);
}

const ignore = (): undefined => undefined;

/**
 * Shard results by id, a file each, dropping the least recently used. An entry appears whole or not at all, so
 * processes can share the folder without locks. No method rejects: whatever goes wrong only makes a miss.
 */
export class DiskCache {
  /** Bytes that may be written before the folder is measured again. */
  private room = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly settings: CacheSettings) {}

  async read(id: string): Promise<Uint8Array | undefined> {
    if (this.settings.bytes === 0) return undefined;
    const entry = await readFile(this.fileOf(id)).catch(ignore);
    if (!entry) return undefined;
    const result = entry.subarray(HEADER.length + CHECKSUM_BYTES);
    if (!prefixOf(id, result).equals(entry.subarray(0, HEADER.length + CHECKSUM_BYTES))) return undefined;
    await utimes(this.fileOf(id), new Date(), new Date()).catch(ignore);
    return result;
  }

  /** Writes take turns, so that each finds the room that it made. */
  write(id: string, result: Uint8Array): Promise<void> {
    return (this.writing = this.writing.then(() => this.store(id, result)).catch(ignore));
  }

  private fileOf(id: string): string {
    return join(this.settings.folder, `${id}.shard`);
  }

  private async store(id: string, result: Uint8Array): Promise<void> {
    const { folder, bytes } = this.settings;
    const size = HEADER.length + CHECKSUM_BYTES + result.length;
    if (size > bytes) return;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (size > this.room) await this.makeRoom(Math.max(size, SLACK * bytes));
    this.room -= size;
    const draft = `${this.fileOf(id)}.${randomUUID()}`;
    try {
      await writeFile(draft, [prefixOf(id, result), result]);
      await rename(draft, this.fileOf(id));
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async makeRoom(room: number): Promise<void> {
    const { folder, bytes } = this.settings;
    const paths = (await readdir(folder)).filter((name) => OWN_FILE.test(name)).map((name) => join(folder, name));
    // Another process may remove a file at any moment.
    const found = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
          () => [],
        ),
      ),
    );
    let kept = room;
    for (const { path, size } of found.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      kept += size;
      if (kept > bytes) await rm(path, { force: true }).catch(ignore);
    }
    this.room = room;
  }
}
