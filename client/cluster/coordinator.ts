import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError, type ShardStatus, type StudyStatus } from '../../cluster/status.js';
import { resultFromMessage } from '../../shared/pricing/result-wire.js';
import { RESULT_FORMAT_VERSION, type StudyResult } from '../../shared/pricing/result.js';
import type { proto } from '../../shared/shards/messages.js';
import { fromMessage } from '../../shared/shards/wire.js';
import type { Document } from '../../shared/study/sweep.js';
import { Channel } from './channel.js';
import type { ConnectOptions, WaitOptions } from './connect.js';

/** Milliseconds between tries to find a lost coordinator. */
const RECONNECT_PAUSE = 500;

function statusOf(message: proto.StudyStatus.$Properties | null): StudyStatus {
  const { id, name = null, ...rest } = fromMessage<StudyStatus>('StudyStatus', message ?? {});
  return { id, name, ...rest };
}

function shardOf(message: proto.ShardStatus.$Properties): ShardStatus {
  const { id, scenario = null, ...rest } = fromMessage<ShardStatus>('ShardStatus', message);
  return { id, scenario, ...rest };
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
  async submit(study: Document): Promise<string> {
    return (await this.channel.call('SubmitStudy', { text: JSON.stringify(study) })).id;
  }

  async study(id: string): Promise<Document> {
    return JSON.parse((await this.channel.call('GetStudy', { id })).text);
  }

  async status(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('GetStatus', { id })).status);
  }

  async results(id: string): Promise<StudyResult> {
    const pages = await allPages((pageToken) => this.channel.call('GetResults', { id, pageToken }));
    const scenarios = pages.flatMap((page) => page.scenarios.map(resultFromMessage));
    const { name, version, engine, seconds, shards } = await this.status(id);
    return {
      formatVersion: RESULT_FORMAT_VERSION,
      name,
      scenarios,
      run: { version, engine, seconds, shards: shards.done },
    };
  }

  /** It gives up on a coordinator that has never answered, which is more likely a wrong address than a restart. */
  async wait(id: string, { signal, onProgress }: WaitOptions = {}): Promise<StudyResult> {
    let last: StudyStatus | undefined;
    for (;;) {
      try {
        for await (const { status } of this.channel.watch(id, signal)) {
          last = statusOf(status);
          onProgress?.(last);
        }
        const result = last?.state === 'running' ? undefined : await this.results(id);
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

  shard(shardId: string): Promise<proto.GetShardResponse> {
    return this.channel.call('GetShard', { shardId });
  }

  async rerun(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('RerunStudy', { id })).status);
  }

  async cancel(id: string): Promise<StudyStatus> {
    return statusOf((await this.channel.call('CancelStudy', { id })).status);
  }

  async delete(id: string): Promise<void> {
    await this.channel.call('DeleteStudy', { id });
  }

  close(): void {
    this.channel.close();
  }
}
