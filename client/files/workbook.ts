import { unzipSync } from 'fflate';
import readExcelFile from 'read-excel-file/node';
import { LIMITS } from '../../shared/fields/limits.js';
import { refuseAt } from '../../shared/study/places.js';
import type { Cell } from './table.js';

/** A sheet's XML is several times the size of the same table as CSV. */
const MOST_UNPACKED_BYTES = 4 * LIMITS.fileBytes;

function unpackedSize(bytes: Buffer): number {
  let size = 0;
  unzipSync(bytes, {
    filter({ originalSize }) {
      size += originalSize;
      return false;
    },
  });
  return size;
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return value.toJSON().replace('T00:00:00.000Z', '');
  return typeof value === 'number' ? value : String(value ?? '');
}

/** The cells of each sheet of an .xlsx file, by the sheet's name. Formulas give the values last saved. */
export async function readWorkbook(bytes: Buffer, file: string): Promise<Map<string, Cell[][]>> {
  let trouble = `unpacks to more than ${MOST_UNPACKED_BYTES >> 20} MiB; keep only the sheets that the study needs`;
  try {
    if (unpackedSize(bytes) <= MOST_UNPACKED_BYTES) {
      const sheets = await readExcelFile(bytes);
      return new Map(sheets.map(({ sheet, data }) => [sheet, data.map((row) => row.map(cellOf))]));
    }
  } catch (error) {
    trouble = `is not a readable Excel workbook (${(error as Error).message}); save it again as .xlsx or as CSV`;
  }
  refuseAt({ file }, trouble);
}
