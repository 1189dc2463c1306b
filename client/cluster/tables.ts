import { describeEarlierEngines, roughly } from '../../cluster/describe.js';
import type { ShardStatus, StudyStatus } from '../../cluster/status.js';
import { printable } from '../../shared/report/escape.js';
import { formatTable } from '../terminal.js';

function table(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): Promise<string> {
  const columns = headings.map((heading, i) => ({ heading, numeric: typeof rows[0][i] === 'number' }));
  return formatTable({ columns, rows: rows.map((row) => row.map(String)) });
}

export function formatStatus(status: StudyStatus): string {
  const { id, name, state, scenarios, shards, workers, seconds, notice, priority, cpuSeconds, secondsLeft } = status;
  const lines = [
    `study      ${id}${name === null ? '' : ` (${name})`}`,
    `state      ${state}`,
    `scenarios  ${scenarios.done} of ${scenarios.total} done${scenarios.failed > 0 ? `, ${scenarios.failed} failed` : ''}`,
    `shards     ${shards.done} done${state === 'running' ? ` of ${shards.planned} planned so far` : ''}`,
    `workers    ${workers}`,
    `time       ${seconds.toFixed(1)} s`,
    `CPU        ${cpuSeconds.toFixed(1)} s`,
    secondsLeft === null ? '' : `time left  about ${roughly(secondsLeft)}`,
    priority === 0 ? '' : `priority   ${priority}`,
    describeEarlierEngines(status),
    notice,
    scenarios.failed > 0
      ? `\`snellgrid results ${id}\` gives the errors, and \`snellgrid rerun ${id}\` tries again.`
      : '',
  ];
  return lines.filter(Boolean).map(printable).join('\n');
}

export function formatStudies(studies: readonly StudyStatus[]): string | Promise<string> {
  if (studies.length === 0) return 'No studies are stored.';
  return table(
    ['id', 'name', 'state', 'done', 'failed', 'scenarios', 'submitted'],
    studies.map(({ id, name, state, scenarios: { done, failed, total }, submittedAt }) => [
      ...[id, name ?? '', state, done, failed, total, submittedAt.replace(/\.\d+/, '')],
    ]),
  );
}

export function formatShards(shards: readonly ShardStatus[]): Promise<string> {
  return table(
    ['shard', 'scenario', 'kind', 'seed address', 'state', 'worker', 'attempts', 'error'],
    shards.map(({ id, scenario, kind, address, state, worker, attempts, error }) => [
      ...[id, String(scenario ?? 'shared'), kind, address, state, worker, attempts, error],
    ]),
  );
}
