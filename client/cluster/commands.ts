import type { Command } from 'commander';

/** Adds the commands that run or talk to a cluster. */
export function addClusterCommands(program: Command): Command {
  return program;
}
