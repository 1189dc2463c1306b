// Secrets come from files or the environment, never from flags, which other users of a machine can see.
import { readFileSync } from 'node:fs';
import { UsageError } from '../usage-error.js';

export function readNamedFile(flag: string, file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    throw new UsageError(`${flag}: cannot read the file that it names (${(error as NodeJS.ErrnoException).code})`);
  }
}

export function readToken(file: string | undefined): string | undefined {
  const token = (file === undefined ? process.env.SNELLGRID_TOKEN : readNamedFile('--token-file', file))?.trim();
  if (file !== undefined && !token) throw new UsageError('--token-file: the file is empty; put the token in it');
  if (token && !/^[!-~]+$/.test(token))
    throw new UsageError('the token must be ASCII with no spaces; `openssl rand -hex 32` makes one');
  return token || undefined;
}
