import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { THREAD_FLAGS } from '../cluster/thread-flags.js';
import { PricingError } from '../shared/errors.js';
import type { Executor, Input, Shard } from '../shared/shards/shard.js';
import type { ThreadReply, ThreadTask } from './thread.js';

export type Work = Pick<Shard, 'request' | 'inputs' | 'kind'> & Pick<ThreadTask, 'splitAfter'>;

/** The local executor: runs shards on worker threads, first come first served. */
export class ThreadPool implements Executor {
  private readonly pool: Piscina<ThreadTask | undefined, ThreadReply>;
  /** Inputs in memory that threads share, so that each is copied once and not once a shard. */
  private readonly shared = new WeakMap<Input, Uint8Array>();

  /** Threads start loading at once. */
  constructor(readonly threads: number) {
    const filename = createRequire(import.meta.url).resolve('#thread');
    // Flags such as --input-type are meant for the user's own entry point, and would stop a thread from loading.
    const inherited = process.execArgv.filter((flag) => /^--(cpu-prof(-[a-z]+=.*)?|enable-source-maps)$/.test(flag));
    const execArgv = [...inherited, ...THREAD_FLAGS];
    this.pool = new Piscina({ filename, execArgv, minThreads: threads, maxThreads: threads, recordTiming: false });
  }

  /** Aborting `signal` drops a waiting shard, and ends and replaces the thread of a running one. */
  async execute({ request, inputs, kind, splitAfter }: Work, signal?: AbortSignal): Promise<Uint8Array> {
    const task = {
      kind,
      splitAfter,
      request: new Uint8Array(request),
      inputs: new Map(inputs.map((input) => [input.hash, this.share(input)])),
    };
    const reply = await this.pool.run(task, { signal });
    if ('refusal' in reply) throw new PricingError(reply.refusal);
    return reply.result;
  }

  /** Resolves once a thread has loaded. */
  async ready(): Promise<void> {
    await this.pool.run(undefined);
  }

  /** Ends the threads at once. */
  close(): Promise<void> {
    return this.pool.destroy();
  }

  private share(input: Input): Uint8Array {
    let copy = this.shared.get(input);
    if (!copy) {
      copy = new Uint8Array(new SharedArrayBuffer(input.bytes.length));
      copy.set(input.bytes);
      this.shared.set(input, copy);
    }
    return copy;
  }
}
