import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addClusterCommands } from '../../../dist/client/cluster/commands.js';

const { commands } = addClusterCommands(new Command('snellgrid'));

test.each(commands.map((command) => [command.name(), command]))(
  '%s --help has examples that it accepts',
  (name, command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const examples = [...help.matchAll(new RegExp(`^  snellgrid ${name} (.*)$`, 'gm'))].map(([, line]) =>
      line.split(' '),
    );
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      const { operands, unknown } = command.parseOptions(example);
      expect([operands.length, unknown]).toEqual([command.registeredArguments.length, []]);
    }
  },
);
