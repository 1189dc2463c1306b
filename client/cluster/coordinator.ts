import { setTimeout as sleep } from 'node:timers/promises';
import { resultOf, type ClusterResult } from '../../cluster/result.js';
import { checkPriority, ClusterError, hasEnded, type ShardStatus, type StudyStatus } from '../../cluster/status.js';
import { proto } from '../../shared/shards/messages.js';
import type { ScenarioResult } from '../../shared/pricing/result.js';
import { resultFromMessage } from '../../shared/pricing/result-wire.js';
import { fromMessage } from '../../shared/shards/wire.js';
import type { Document } from '../../shared/study/sweep.js';
import { Channel } from './channel.js';
import type { ConnectOptions, WaitOptions } from './cluster.js';

/** Milliseconds between tries to find a lost coordinator. */
const RECONNECT_PAUSE = 500;

function statusOf(message: proto.StudyStatus.$Properties | null): StudyStatus {
  const {
    id,
    name = null,
    secondsLeft = null,
    earlierEngines = [],
    ...rest
  } = fromMessage<StudyStatus>('StudyStatus', message ?? {});
  return { id, name, ...rest, secondsLeft, earlierEngines };
}

function shardOf(message: proto.ShardStatus.$Properties): ShardStatus {
  const { id, scenario = null, ...rest } = fromMessage<ShardStatus>('ShardStatus', message);
  return { id, scenario, ...rest };
}

/** An older coordinator sends messages, though it is asked for JSON. */
function resultsIn({ json, scenarios }: proto.GetResultsResponse): ScenarioResult[] {
  return [...json.map((text) => JSON.parse(text)), ...scenarios.map(resultFromMessage)];
}

async function allPages<Page extends { nextPageToken: string }>(
  get: (token: string) => Promise<Page>,
): Promise<Page[]> {
  const pages = [await get('')];
  for (let token; (token = pages[pages.length - 1].nextPageToken);) pages.push(await get(token));
  return pages;
}

/** A coordinator's calls, in plain data. `Cluster` documents them. */
export class Coordinator {
  private readonly channel: Channel;

  constructor(address: string, options: ConnectOptions) {
    this.channel = new Channel(address, options);
  }

  /** As text, so that an older coordinator refuses a field that it does not know; a message would drop it. */
  async submit(study: Document, priority?: number): Promise<string> {
    if (priority !== undefined) checkPriority(priority);
    const { id } = await this.channel.call('SubmitStudy', { text: JSON.stringify(study), priority });
    if (!priority || (await this.status(id)).priority === priority) return id;
    throw new ClusterError(
      'refused',
      `study ${id} is stored, but without its priority; the coordinator may be too old for priorities`,
    );
  }

  async study(id: string): Promise<Document> {
    return JSON.parse((await this.channel.call('GetStudy', { id })).text);
  }

  async status(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('GetStatus', { id })).status);
  }

  async results(id: string): Promise<ClusterResult> {
    const pages = await allPages((pageToken) => this.channel.call('GetResults', { id, pageToken, asJson: true }));
    const scenarios = pages.flatMap(resultsIn);
    return resultOf(await this.status(id), scenarios);
  }

  /** One scenario's result, with no comparison to the methods before it. Nothing if the study has no such scenario. */
  async scenario(id: string, index: number): Promise<ScenarioResult | undefined> {
    return resultsIn(await this.channel.call('GetResults', { id, pageToken: String(index), asJson: true }))[0];
  }

  /** It gives up on a coordinator that has never answered, which is more likely a wrong address than a restart. */
  async wait(id: string, { signal, onProgress }: WaitOptions = {}): Promise<ClusterResult> {
    let last: StudyStatus | undefined;
    for (;;) {
      try {
        for await (const { status } of this.channel.watch(id, signal)) {
          last = statusOf(status);
          onProgress?.(last);
        }
        const result = last && !hasEnded(last.state) ? undefined : await this.results(id);
        // Reading a damaged result sets the study running again.
        if (result?.scenarios.every(({ status }) => status !== 'pending')) return result;
      } catch (error) {
        if (!this.channel.hasAnswered || !(error instanceof ClusterError) || error.code !== 'unavailable') throw error;
        if (last) onProgress?.({ ...last, notice: `Still waiting: ${error.message}.` });
      }
      await sleep(RECONNECT_PAUSE, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }

  async list(): Promise<StudyStatus[]> {
    const pages = await allPages((pageToken) => this.channel.call('ListStudies', { pageToken }));
    return pages.flatMap(({ studies }) => studies.map(statusOf));
  }

  async shards(id: string, failedOnly: boolean): Promise<ShardStatus[]> {
    const pages = await allPages((pageToken) => this.channel.call('ListShards', { id, failedOnly, pageToken }));
    return pages.flatMap(({ shards }) => shards.map(shardOf));
  }

  async shard(shardId: string): Promise<proto.GetShardResponse> {
    const pages = await allPages((pageToken) => this.channel.call('GetShard', { shardId, pageToken }));
    return pages.length > 1 ? proto.GetShardResponse.decode(Buffer.concat(pages.map(({ piece }) => piece))) : pages[0];
  }

  async rerun(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('RerunStudy', { id })).status);
  }

  async cancel(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('CancelStudy', { id })).status);
  }

  async pause(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('PauseStudy', { id })).status);
  }

  async resume(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('ResumeStudy', { id })).status);
  }

  async delete(id: string): Promise<void> {
    await this.channel.call('DeleteStudy', { id });
  }

  close(): void {
    this.channel.close();
  }
}
