// The commands that run or talk to a cluster. Each loads its code only when it is run, so that all start quickly.
import type { Command } from 'commander';
import { ClusterError } from '../../cluster/status.js';
import { UsageError } from '../usage-error.js';
import { CLIENT_OPTIONS, COORDINATOR_OPTIONS, priorityOption, scenarioOption, WORKER_OPTIONS } from './options.js';

type Action = (...args: never[]) => Promise<void>;

/** An action of another module. What the user can mend by giving other input ends it with exit code 2. */
function lazily<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Action>>,
  name: Name,
): (...args: unknown[]) => Promise<void> {
  return async (...args) => {
    await (await load())[name](...(args as never[])).catch((error) => {
      const isBadInput =
        error instanceof ClusterError && ['invalid', 'not-found', 'unauthenticated'].includes(error.code);
      throw isBadInput ? new UsageError(error.message) : error;
    });
  };
}

const servers = (): Promise<typeof import('./servers.js')> => import('./servers.js');
const requests = (): Promise<typeof import('./requests.js')> => import('./requests.js');

const ID = '3f9c2a7e51d04b86';
const OUT = ['--out <dir>', 'write the JSON, a CSV and an HTML report there'] as const;

/** Adds the commands that run or talk to a cluster. */
export function addClusterCommands(program: Command): Command {
  function define(usage: string, description: string, examples: string[], options = CLIENT_OPTIONS): Command {
    const command = program.command(usage).description(description);
    for (const option of options()) command.addOption(option);
    const lines = examples.map((example) => `  snellgrid ${command.name()} ${example}`.trimEnd());
    return command.addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n')}`);
  }

  define(
    'coordinator',
    "drive a cluster's studies, and serve its API and dashboard",
    ['--redis redis://127.0.0.1:6379'],
    COORDINATOR_OPTIONS,
  ).action(lazily(servers, 'coordinator'));
  define('worker', "compute a cluster's shards", ['--redis redis://127.0.0.1:6379 --threads 4'], WORKER_OPTIONS).action(
    lazily(servers, 'worker'),
  );
  define('submit <study>', 'send a study file to a cluster, and print its id', [
    'study.yaml',
    'study.yaml --wait --out results',
    'study.yaml --priority 5',
  ])
    .addOption(priorityOption())
    .option('--wait', 'wait for the result, and print it as run does')
    .option(...OUT)
    .action(lazily(requests, 'submit'));
  define('status <id>', "show a study's progress", [ID]).action(lazily(requests, 'status'));
  define('results <id>', "print a study's result, finished or not", [`${ID} --wait --out results`])
    .option('--wait', 'wait until the study has ended')
    .option(...OUT)
    .action(lazily(requests, 'results'));
  define('list', "list a cluster's studies, newest first", ['--coordinator 127.0.0.1:7450']).action(
    lazily(requests, 'list'),
  );
  define('shards <id>', 'list the shards of scenarios that are in progress or have failed', [`${ID} --failed`])
    .option('--failed', 'only those that failed')
    .action(lazily(requests, 'shards'));
  define('rerun <id>', 'run what failed, was cancelled or is missing in a study, or carry it on after an upgrade', [
    `${ID} --wait`,
  ])
    .option('--wait', 'wait for the result, and print it as run does')
    .option(...OUT)
    .action(lazily(requests, 'rerun'));
  define('cancel <id>', 'stop a study, and keep its finished scenarios', [ID]).action(lazily(requests, 'cancel'));
  define('pause <id>', "free a study's workers until it is resumed", [ID]).action(lazily(requests, 'pause'));
  define('resume <id>', 'carry on a paused study', [ID]).action(lazily(requests, 'resume'));
  define('delete <id>', 'delete a study and its results', [ID]).action(lazily(requests, 'remove'));
  define('replay <shard>', "run one of a cluster's shards or scenarios in this process, for debugging", [
    ID.repeat(4),
    `${ID} --scenario 17`,
  ])
    .addOption(scenarioOption())
    .action(lazily(() => import('./replay.js'), 'replay'));
  return program;
}
