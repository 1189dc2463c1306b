import { ENGINE } from '#generated/version.js';
import { createHash } from 'node:crypto';
import type { PathRange } from '../paths/random.js';
import type { Problem } from '../problem/problem.js';
import { proto, type Complete } from './messages.js';

/** A large input, such as a problem or a fitted policy, which requests name by its hash. */
export interface Input {
  readonly hash: string;
  readonly bytes: Uint8Array;
}

/** A unit of work, ready for an executor. */
export interface Shard {
  /** The hash of `request`, which holds the engine version and its inputs' hashes. */
  readonly id: string;
  /** An encoded `ShardRequest`. */
  readonly request: Uint8Array;
  readonly inputs: readonly Input[];
  /** Such as `regression.primal`; there are few kinds. */
  readonly kind: string;
  /** The seed address, such as `1/primal/0+65536`; empty where the shard draws no paths. */
  readonly address: string;
  /** The work that it stands for, for metrics. */
  readonly size: { readonly paths: number; readonly linearPrograms: number };
  /** Whether other scenarios and studies are likely to ask for it, so that its result is worth keeping. */
  readonly reusable: boolean;
}

/** The kind of the shard that prices a scenario from start to end. */
export const WHOLE_SCENARIO = 'scenario.whole';

/** Runs shards, on threads or on a cluster. */
export interface Executor {
  /** Resolves to an encoded `ShardResult`. Rejects with a `PricingError` where the shard threw one. */
  execute(shard: Shard, signal: AbortSignal): Promise<Uint8Array>;
}

/** What a running shard may ask for. */
export interface ShardContext {
  /** The input named `problem`, resolved. */
  readonly problem: Problem;
  has(name: string): boolean;
  /** A decoded input. It is cached by its hash and by `decode`, so pass the same function and do not change the result. */
  input<T>(name: string, decode: (bytes: Uint8Array) => T): T;
}

type Group = NonNullable<proto.ShardRequest['task']>;
type Tasks<G extends Group> = NonNullable<proto.ShardRequest[G]>;
type Outcomes<G extends Group> = NonNullable<proto.ShardResult[G]>;
type Name<G extends Group> = Exclude<keyof Tasks<G> & keyof Outcomes<G> & string, 'kind' | '$unknowns'>;

/** One kind of shard: a pure function from one message to another. */
export interface ShardKind<Request = never, Result = unknown> {
  readonly group: Group;
  readonly name: string;
  run(request: Request, context: ShardContext): Result;
  /** Set where the shard does not depend on the scenario. It is then sent without the `problem` input. */
  readonly reusable?: boolean;
  linearPrograms?(request: Request): number;
}

/** Declares the shard that `ShardRequest.<group>.<name>` asks for and `ShardResult.<group>.<name>` answers. */
export function defineShard<G extends Group, N extends Name<G>>(
  group: G,
  name: N,
  kind: Omit<ShardKind<Complete<NonNullable<Tasks<G>[N]>>, Complete<NonNullable<Outcomes<G>[N]>>>, 'group' | 'name'>,
): ShardKind<Complete<NonNullable<Tasks<G>[N]>>, Complete<NonNullable<Outcomes<G>[N]>>> {
  return { group, name, ...kind };
}

export function hashOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function inputOf(bytes: Uint8Array): Input {
  return { hash: hashOf(bytes), bytes };
}

/** A request is a range of paths, or holds one as `paths`, or draws none. */
function pathsIn(request: object): PathRange | undefined {
  const paths = 'paths' in request ? request.paths : request;
  return typeof paths === 'object' && paths !== null && 'stage' in paths ? (paths as PathRange) : undefined;
}

export function createShard<Request extends object>(
  kind: ShardKind<Request>,
  task: Request,
  inputs: Readonly<Record<string, Input>>,
): Shard {
  const references = Object.entries(inputs).map(([name, { hash }]) => ({ name, hash }));
  const request = proto.ShardRequest.encode({
    engine: ENGINE,
    inputs: references,
    [kind.group]: { [kind.name]: task },
  }).finish();
  const paths = pathsIn(task);
  return {
    id: hashOf(request),
    request,
    inputs: Object.values(inputs),
    kind: `${kind.group}.${kind.name}`,
    address: paths ? `${paths.seed}/${paths.stage}/${paths.first}+${paths.count}` : '',
    size: { paths: paths?.count ?? 0, linearPrograms: kind.linearPrograms?.(task) ?? 0 },
    reusable: kind.reusable ?? false,
  };
}

export function decodeResult<Result>({ group, name }: ShardKind<never, Result>, bytes: Uint8Array): Result {
  const result = (proto.ShardResult.decode(bytes)[group] as Record<string, Result> | null)?.[name];
  if (!result) throw new Error(`a ${group}.${name} shard was answered with another kind of result`);
  return result;
}
