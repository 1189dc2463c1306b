import type { Problem } from '../problem/problem.js';
import { createShard, decodeResult, inputOf, type Executor, type Input, type ShardKind } from '../shards/shard.js';
import { encodeProblem } from '../shards/wire.js';
import type { PricingContext, Settings } from './method.js';

const problemInputs = new WeakMap<Problem, Input>();

function problemInput(problem: Problem): Input {
  const input = problemInputs.get(problem) ?? inputOf(encodeProblem(problem));
  problemInputs.set(problem, input);
  return input;
}

/** Binds a scenario's settings to an executor. */
export function createContext(settings: Settings, executor: Executor, signal: AbortSignal): PricingContext {
  async function* stream<Request extends object, Result>(
    kind: ShardKind<Request, Result>,
    requests: readonly Request[],
    inputs: Readonly<Record<string, Input>> = {},
  ): AsyncGenerator<Result> {
    signal.throwIfAborted();
    const all = kind.reusable ? inputs : { problem: problemInput(settings.problem), ...inputs };
    const pending = requests.map((request) => executor.execute(createShard(kind, request, all), signal)).reverse();
    // Only the first failure in order is reported, so that the error too is the same on every run.
    for (const result of pending) result.catch(() => undefined);
    while (pending.length > 0) yield decodeResult(kind, await (pending.pop() as Promise<Uint8Array>));
  }
  return {
    ...settings,
    stream,
    async run(kind, requests, inputs) {
      const results = [];
      for await (const result of stream(kind, requests, inputs)) results.push(result);
      return results;
    },
    with: (changes) => createContext({ ...settings, ...changes }, executor, signal),
  };
}
