// The entry of a thread that checks submitted studies, which can take seconds. Nothing here opens a file.
import { ENGINE } from '#generated/version.js';
import { sealJson } from '../cluster/seal.js';
import type { Outline, Submission } from '../cluster/study-store.js';
import { StudyError } from '../shared/errors.js';
import { proto } from '../shared/shards/messages.js';
import { hashOf } from '../shared/shards/shard.js';
import { validateStudyText } from '../shared/study/from-text.js';
import { studyFromMessage } from '../shared/study/study-wire.js';
import { validateStudy, type Study } from '../shared/study/study.js';
import { countPoints } from '../shared/study/sweep.js';

/** A study file's text, or an encoded `Study`. */
export type Source = string | Uint8Array;

export type Verdict = Submission | { readonly faults: string };

/** The axes are read back from the labels, which give every value as a number where the document may not. */
function outlineOf({ axes, labels }: Study): Outline {
  const parametersByPoint = new Map(labels.map(({ point, parameters }) => [point, parameters]));
  let stride = countPoints(axes);
  return {
    axes: axes.map(({ fields, rows }) => {
      stride /= rows.length;
      return {
        fields,
        rows: rows.map((_, row) => fields.map((field) => parametersByPoint.get(row * stride)?.[field] ?? null)),
      };
    }),
    methods: labels.map(({ method }) => method),
    points: labels.map(({ point }) => point),
  };
}

export async function csv(scenarios: readonly string[]): Promise<string> {
  const { csvPieces } = await import('../shared/report/csv.js');
  return csvPieces({ scenarios: scenarios.map((json) => JSON.parse(json)) }).join('');
}

export default function check(source: Source): Verdict {
  try {
    const study =
      typeof source === 'string'
        ? validateStudyText(source)
        : validateStudy(studyFromMessage(proto.Study.decode(source)));
    const { name, document, labels } = study;
    const id = hashOf(Buffer.from(JSON.stringify([ENGINE, document]))).slice(0, 16);
    return { id, name, total: labels.length, source: sealJson(id, document), outline: sealJson(id, outlineOf(study)) };
  } catch (error) {
    if (error instanceof StudyError) return { faults: error.message };
    throw error;
  }
}
