// Names one scenario of a valid study as a shard, and resolves it again without checking the rest of the sweep.
import { ENGINE } from '#generated/version.js';
import { proto } from '../shards/messages.js';
import { hashOf, inputOf, WHOLE_SCENARIO, type Shard } from '../shards/shard.js';
import { validateStudy, type Scenario } from '../study/study.js';
import { parametersAt, readSweep, writeSweep, type Document } from '../study/sweep.js';

/** The shard of the scenario at a sweep point, and at a place among that point's methods. */
export type ScenarioShards = (point: number, place: number) => Shard;

/** `document` is a `Study`'s. */
export function scenarioShards({ sweep, ...rest }: Document): ScenarioShards {
  const axes = readSweep(sweep);
  const study = inputOf(Buffer.from(JSON.stringify(rest)));
  return (point, place) => {
    const request = proto.ShardRequest.encode({
      engine: ENGINE,
      inputs: [{ name: 'study', hash: study.hash }],
      scenario: { whole: { parameters: JSON.stringify(parametersAt(axes, point)), place } },
    }).finish();
    const size = { paths: 0, linearPrograms: 0 };
    return { id: hashOf(request), request, inputs: [study], kind: WHOLE_SCENARIO, address: '', size, reusable: false };
  };
}

/** The scenario that such a shard's request names, taken as a sweep of one point. */
export function scenarioOf(request: Uint8Array, study: Uint8Array): Scenario {
  const { parameters = '{}', place = 0 } = proto.ShardRequest.decode(request).scenario?.whole ?? {};
  const document: Document = JSON.parse(new TextDecoder().decode(study));
  const swept: Document = JSON.parse(parameters);
  const axes = Object.entries(swept).map(([field, value]) => ({ fields: [field], rows: [[value]] }));
  return validateStudy(axes.length > 0 ? { ...document, sweep: writeSweep(axes, false) } : document).scenario(place);
}
