// Keeps the reference's answers between runs, since they change only with the terms or with its own code.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';

const BUILT_CODE = new URL('./reference/', import.meta.url);

export class ReferenceCache {
  private readonly code = createHash('sha256');

  constructor(private readonly folder = join(tmpdir(), 'snellgrid-crosscheck')) {
    const files = readdirSync(BUILT_CODE).filter((name) => name.endsWith('.js'));
    for (const name of files.sort()) this.code.update(readFileSync(new URL(name, BUILT_CODE)));
  }

  /** What `compute` gave for this question before, or gives now. Both must survive JSON. */
  answer<T>(question: unknown, compute: () => T): T {
    const file = join(this.folder, `${this.code.copy().update(JSON.stringify(question)).digest('hex')}.json`);
    try {
      return JSON.parse(readFileSync(file, 'utf8')) as T;
    } catch {
      const answer = compute();
      this.keep(file, answer);
      return answer;
    }
  }

  private keep(file: string, answer: unknown): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileAtomic.sync(file, JSON.stringify(answer), { fsync: false });
    } catch {
      // A folder that cannot be written costs only time.
    }
  }
}
