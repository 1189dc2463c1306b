#!/usr/bin/env node
import { Command } from 'commander';
import { StudyError } from '../shared/errors.js';
import { addClusterCommands } from './cluster/commands.js';
import { priceLocally } from './local.js';
import { presentResult } from './output.js';
import { readStudy } from './read-study.js';
import { UsageError } from './usage-error.js';

const program = new Command('snellgrid');
program
  .command('run <study>')
  .option('--json')
  .option('--threads <count>', 'compute threads', Number)
  .action(async (file: string, options: { json?: boolean; threads?: number }) => {
    const study = await readStudy(file);
    await presentResult(await priceLocally(study, options), study.document, options);
  });
addClusterCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`snellgrid: ${(error as Error).message}`);
  process.exitCode = error instanceof StudyError || error instanceof UsageError ? 2 : 1;
}
