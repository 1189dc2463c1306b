import { LRUCache } from 'lru-cache';
import type { Handlers } from '../cluster/grpc-server.js';
import { ClusterError, type ShardStatus } from '../cluster/status.js';
import { resultToMessage } from '../shared/pricing/result-wire.js';
import { proto } from '../shared/shards/messages.js';
import type { ScenarioResult } from '../shared/pricing/result.js';
import type { Studies } from './studies.js';

/** A page ends once it holds this much, well short of the 4 MiB that clients take by default. */
const PAGE_BYTES = 1024 * 1024;
const PAGE_ITEMS = 1000;

/** A page's token is the index of its first item. */
function startOf(pageToken: string): number {
  if (/^\d{0,9}$/.test(pageToken)) return Number(pageToken);
  throw new ClusterError('invalid', "page_token must be empty, or the last answer's next_page_token");
}

/** A page holds whole sweep points. `write` gives a result's form in it, and that form's bytes. */
async function resultPage<Item>(
  points: AsyncIterable<ScenarioResult[]>,
  first: number,
  write: (result: ScenarioResult) => [Item, number],
): Promise<{ items: Item[]; nextPageToken: string }> {
  const items: Item[] = [];
  let bytes = 0;
  for await (const point of points) {
    if (bytes >= PAGE_BYTES || items.length >= PAGE_ITEMS)
      return { items, nextPageToken: String(first + items.length) };
    for (const [item, size] of point.map(write)) {
      items.push(item);
      bytes += size;
    }
  }
  return { items, nextPageToken: '' };
}

function asText(result: ScenarioResult): [string, number] {
  const json = JSON.stringify(result);
  return [json, Buffer.byteLength(json)];
}

function asMessage(result: ScenarioResult): [proto.ScenarioResult.$Properties, number] {
  const message = resultToMessage(result);
  return [message, proto.ScenarioResult.encode(message).finish().length];
}

async function shardPage(
  all: AsyncIterable<ShardStatus>,
  first: number,
): Promise<proto.ListShardsResponse.$Properties> {
  const shards: ShardStatus[] = [];
  let index = 0;
  for await (const shard of all) {
    if (shards.length === PAGE_ITEMS) return { shards, nextPageToken: String(index) };
    if (index++ >= first) shards.push(shard);
  }
  return { shards };
}

/** A shard that fits one page is answered as if no pages had been asked for. */
async function shardPiece(shard: Promise<Uint8Array>, first: number): Promise<proto.GetShardResponse.$Properties> {
  const encoded = await shard;
  if (encoded.length <= PAGE_BYTES) return proto.GetShardResponse.decode(encoded);
  const end = (first + 1) * PAGE_BYTES;
  return {
    piece: encoded.subarray(end - PAGE_BYTES, end),
    nextPageToken: end < encoded.length ? String(first + 1) : '',
  };
}

/** `CoordinatorService`. */
export function coordinatorHandlers(studies: Studies): Handlers {
  // A shard's later pages are cut from the copy that its first was, though Redis may have let go of it since.
  const encodedShards = new LRUCache<string, Uint8Array>({
    max: 4,
    ttl: 30_000,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    ignoreFetchAbort: true,
    fetchMethod: async (id) => proto.GetShardResponse.encode(await studies.shard(id)).finish(),
  });
  return {
    async SubmitStudy({ study, text, priority }) {
      const source = study ? proto.Study.encode(study).finish() : text;
      if (!source) throw new ClusterError('invalid', 'give the study as `study` or as `text`');
      return { id: await studies.submit(source, priority ?? undefined) };
    },
    GetStudy: async ({ id }) => ({ text: JSON.stringify(await studies.source(id)) }),
    GetStatus: async ({ id }) => ({ status: await studies.status(id) }),
    async *WatchStudy({ id }, signal) {
      for await (const status of studies.watch(id, signal)) yield { status };
    },
    async GetResults({ id, pageToken, asJson }) {
      const first = startOf(pageToken);
      const { items, nextPageToken } = await resultPage<unknown>(
        studies.results(id, first),
        first,
        asJson ? asText : asMessage,
      );
      return { [asJson ? 'json' : 'scenarios']: items, nextPageToken };
    },
    async ListStudies({ pageToken }) {
      const first = startOf(pageToken);
      const page = await studies.list(first, PAGE_ITEMS);
      return { studies: page, nextPageToken: page.length < PAGE_ITEMS ? '' : String(first + PAGE_ITEMS) };
    },
    ListShards: ({ id, failedOnly, pageToken }) => shardPage(studies.shards(id, failedOnly), startOf(pageToken)),
    GetShard: ({ shardId, pageToken }) =>
      pageToken === null
        ? studies.shard(shardId)
        : shardPiece(encodedShards.forceFetch(shardId, { forceRefresh: !pageToken }), startOf(pageToken)),
    RerunStudy: async ({ id }) => ({ status: await studies.rerun(id) }),
    CancelStudy: async ({ id }) => ({ status: await studies.cancel(id) }),
    PauseStudy: async ({ id }) => ({ status: await studies.pause(id) }),
    ResumeStudy: async ({ id }) => ({ status: await studies.resume(id) }),
    DeleteStudy: ({ id }) => studies.delete(id).then(() => ({})),
  };
}
