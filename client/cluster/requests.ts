// The commands that ask something of a coordinator.
import type { StudyStatus } from '../../cluster/status.js';
import type { StudyResult } from '../../shared/pricing/result.js';
import { printable } from '../../shared/report/escape.js';
import { presentResult, type OutputOptions } from '../output.js';
import { showProgress } from '../progress.js';
import { UsageError } from '../usage-error.js';
import { Coordinator } from './coordinator.js';
import { readNamedFile, readToken } from './secrets.js';
import { formatShards, formatStatus, formatStudies } from './tables.js';

export interface ClientFlags extends OutputOptions {
  readonly coordinator: string;
  readonly tokenFile?: string;
  readonly tls?: boolean;
  readonly tlsCa?: string;
  readonly wait?: boolean;
  readonly failed?: boolean;
  readonly priority?: number;
  readonly scenario?: number;
}

export async function ask<T>(flags: ClientFlags, request: (coordinator: Coordinator) => Promise<T>): Promise<T> {
  const tls = flags.tlsCa ? { ca: readNamedFile('--tls-ca', flags.tlsCa) } : flags.tls;
  const coordinator = new Coordinator(flags.coordinator, { token: readToken(flags.tokenFile), tls });
  try {
    return await request(coordinator);
  } finally {
    coordinator.close();
  }
}

export async function print<T>(
  data: T,
  { json }: ClientFlags,
  format: (data: T) => string | Promise<string>,
): Promise<void> {
  console.log(json ? JSON.stringify(data, null, 2) : await format(data));
}

/** Shows progress, and each new reason for a hold-up. Ctrl-C ends the wait, not the study. */
async function waitFor(coordinator: Coordinator, id: string): Promise<StudyResult> {
  const display = showProgress();
  const leave = (): void => {
    display.finish();
    console.error(
      `the study goes on; \`snellgrid results ${id} --wait\` waits again, and \`snellgrid cancel ${id}\` stops it`,
    );
    process.exit(130);
  };
  let told = '';
  const onProgress = ({ scenarios: { done, failed, total }, shards, notice }: StudyStatus): void => {
    // The reason in brackets changes from one failed connection to the next.
    const gist = notice.replace(/\(.*/, '');
    if (notice && gist !== told) console.error(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(notice)}`);
    told = gist;
    display.update({ scenarios: { done: done + failed, total }, shards });
  };
  process.once('SIGINT', leave);
  try {
    return await coordinator.wait(id, { onProgress });
  } finally {
    process.off('SIGINT', leave);
    display.finish();
  }
}

async function present(coordinator: Coordinator, id: string, flags: ClientFlags): Promise<void> {
  const study = flags.out === undefined ? {} : await coordinator.study(id);
  await presentResult(await (flags.wait ? waitFor(coordinator, id) : coordinator.results(id)), study, flags);
}

/** Finds out before any wait that the result could not be saved. */
async function checkOut({ out, wait }: ClientFlags, needsWait: boolean): Promise<void> {
  if (out === undefined) return;
  if (needsWait && !wait)
    throw new UsageError('--out needs --wait; or fetch the result later with `snellgrid results ID --out DIR`');
  await (await import('../results/folder.js')).prepareFolder(out);
}

export async function submit(file: string, flags: ClientFlags): Promise<void> {
  const { document } = await (await import('../read-study.js')).readStudy(file);
  await checkOut(flags, true);
  await ask(flags, async (coordinator) => {
    const id = await coordinator.submit(document, flags.priority);
    if (!flags.wait) return print({ id }, flags, () => id);
    console.error(`study ${id}`);
    await presentResult(await waitFor(coordinator, id), document, flags);
  });
}

export async function results(id: string, flags: ClientFlags): Promise<void> {
  await checkOut(flags, false);
  await ask(flags, (coordinator) => present(coordinator, id, flags));
}

export async function rerun(id: string, flags: ClientFlags): Promise<void> {
  await checkOut(flags, true);
  await ask(flags, async (coordinator) => {
    const status = await coordinator.rerun(id);
    await (flags.wait ? present(coordinator, id, flags) : print(status, flags, formatStatus));
  });
}

export async function status(id: string, flags: ClientFlags): Promise<void> {
  await print(await ask(flags, (coordinator) => coordinator.status(id)), flags, formatStatus);
}

export async function cancel(id: string, flags: ClientFlags): Promise<void> {
  await print(await ask(flags, (coordinator) => coordinator.cancel(id)), flags, formatStatus);
}

export async function pause(id: string, flags: ClientFlags): Promise<void> {
  await print(await ask(flags, (coordinator) => coordinator.pause(id)), flags, formatStatus);
}

export async function resume(id: string, flags: ClientFlags): Promise<void> {
  await print(await ask(flags, (coordinator) => coordinator.resume(id)), flags, formatStatus);
}

export async function remove(id: string, flags: ClientFlags): Promise<void> {
  await ask(flags, (coordinator) => coordinator.delete(id));
  await print({ id, deleted: true }, flags, () => `deleted ${id}`);
}

export async function list(flags: ClientFlags): Promise<void> {
  await print(await ask(flags, (coordinator) => coordinator.list()), flags, formatStudies);
}

export async function shards(id: string, flags: ClientFlags): Promise<void> {
  const found = await ask(flags, (coordinator) => coordinator.shards(id, flags.failed ?? false));
  const none = flags.failed ? 'No shard has failed.' : 'No shards are kept: no scenario is in progress or has failed.';
  await print(found, flags, () => (found.length > 0 ? formatShards(found) : none));
}
