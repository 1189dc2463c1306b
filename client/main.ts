#!/usr/bin/env node
import { VERSION } from '#generated/version.js';
import { Command, CommanderError } from 'commander';
import { setFlagsFromString } from 'node:v8';
import { StudyError } from '../shared/errors.js';
import { printableLines } from '../shared/report/escape.js';
import { addClusterCommands } from './cluster/commands.js';
import { addLocalCommands } from './commands/index.js';
import { UsageError } from './usage-error.js';

const EXIT = { done: 0, failure: 1, badInput: 2 } as const;

// In a short run, Node 20 spends more on optimising warm JavaScript than it gains. Later versions lack this flag.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1500000');

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    return;
  }
  const message = printableLines(error instanceof Error ? error.message : String(error));
  // A study's faults start with their places, which editors and terminals turn into links.
  console.error(error instanceof StudyError ? message : `snellgrid: ${message}`);
  if (process.env.SNELLGRID_DEBUG) console.error(error);
  process.exitCode = error instanceof StudyError || error instanceof UsageError ? EXIT.badInput : EXIT.failure;
}

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));
process.stderr.on('error', () => undefined);

const program = new Command('snellgrid')
  .description('Prices American and Bermudan options on many assets, between a lower and an upper bound.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the usage and an example.')
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .exitOverride();
addLocalCommands(program);
addClusterCommands(program);

// The process ends by itself, never by `process.exit`, so that output to a slow pipe is not cut short.
await program.parseAsync().catch(fail);
