// The one place where users' files become bytes and text.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { TextDecoder } from 'node:util';
import { LIMITS } from '../../shared/fields/limits.js';
import { refuseAt } from '../../shared/study/places.js';
import { UsageError } from '../usage-error.js';

/** Tells the user of a choice that was made in reading a file, such as a column left out. */
export type Notify = (notice: string) => void;

/** Stands for standard input in place of a file's name. */
export const STANDARD_INPUT = '-';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist; check the name and the folder',
  ENOTDIR: 'does not exist; check the name and the folder',
  EISDIR: 'is a folder; name a file in it',
  EACCES: 'may not be read; check its permissions',
};

/** Text is UTF-16 if this share of its first bytes are zeros. A lower share would take damaged UTF-8 for it. */
const UTF16_SIGN = { bytes: 2000, zeroShare: 1 / 8 };

/** The file's bytes, or nothing if there are more than `most`. Pipes and devices have no size to ask for. */
async function readUpTo(file: string, most: number): Promise<Buffer | undefined> {
  if (file !== STANDARD_INPUT && (await stat(file)).size > most) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === STANDARD_INPUT ? process.stdin : createReadStream(file)) {
    if ((size += chunk.length) > most) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Throws a `StudyError` that names the file. */
export async function readBytes(file: string, most: number = LIMITS.fileBytes): Promise<Buffer> {
  const bytes = await readUpTo(file, most).catch(({ code = '', message }: NodeJS.ErrnoException) =>
    refuseAt({ file }, REASONS[code] ?? `cannot be read: ${message}`),
  );
  return bytes ?? refuseAt({ file }, `is larger than the limit of ${most >> 20} MiB; split it`);
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
}

/** UTF-16 shows by its byte-order mark, or else by the zero bytes of its digits and Latin letters. */
function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff') return mark === 'fffe' ? 'utf-16le' : 'utf-16be';
  const zeros = [0, 0];
  const sample = bytes.subarray(0, UTF16_SIGN.bytes);
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length * UTF16_SIGN.zeroShare) return 'utf-8';
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Nothing in a file names its code page, so the user may. Unicode with a few damaged bytes stays Unicode. */
function fallbackFor(bytes: Buffer): TextDecoder {
  const named = process.env.SNELLGRID_ENCODING;
  const lenient = new TextDecoder(encodingOf(bytes));
  const text = lenient.decode(bytes);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  if (lenient.encoding !== 'utf-8' || (!named && count(/[^\0-\x7f\uFFFD]/g) > 2 * count(/\uFFFD/g))) return lenient;
  try {
    return new TextDecoder(named || 'windows-1252');
  } catch {
    throw new UsageError(
      `SNELLGRID_ENCODING is "${named}", which is not known; give one such as windows-1251 or shift_jis`,
    );
  }
}

function decode(bytes: Buffer, file: string, notify: Notify): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    const decoder = fallbackFor(bytes);
    // Without `stream`, some versions of Node decode Windows-1252 as Latin-1.
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
    const start = Math.max(0, text.search(/[^\0-\x7f]/) - 12);
    const [example] = /[^\s,;"]*[^\0-\x7f][^\s,;"]*/.exec(text.slice(start, start + 30)) ?? [];
    if (example && !text.includes('\0') && !process.env.SNELLGRID_ENCODING) {
      const mend = 'save it as UTF-8, or name its encoding in SNELLGRID_ENCODING';
      notify(`${file} is not valid UTF-8 and was read as ${decoder.encoding}; if "${example}" looks wrong, ${mend}`);
    }
    return text;
  }
}

/** Text with plain line ends. Numbers read the same in every code page; only names can differ. */
export function textOf(bytes: Buffer, file: string, notify: Notify): string {
  // Old DOS programs end a file with Ctrl-Z.
  const text = decode(bytes, file, notify).replace(/^\uFEFF+|\cZ\s*$/g, '');
  if (text.includes('\0')) refuseAt({ file }, 'is not text in UTF-8, UTF-16 or a code page; save it as UTF-8 text');
  return text.replace(/\r*\n|\r/g, '\n').normalize('NFC');
}
