// The flags of the commands that start a controller.
import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { RIGS } from '../api/types.js';
import { ConfigError } from '../config/load.js';
import type { ConfigFlags } from '../config/load.js';

const FASTEST = 100_000;

export type RunOptions = ConfigFlags & { speed?: number };

function numberUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from 0 to ${most}.`);
  };
}

/** `speeds` says more of `--speed`. */
export function addRunOptions(command: Command, speeds: string, action: (options: RunOptions) => Promise<void>): void {
  command
    .option('--config <file>', 'the YAML file that describes the wiring')
    .option('--data <folder>', 'where settings, recipes and logs are kept')
    .option('--id <id>', 'the name in topics: kettled/<id>/ (default: brewery)')
    .option('--host <address>', 'the address that the embedded broker listens on')
    .option('--port <number>', 'its port (default: 1883)', numberUpTo(65_535))
    .option('--broker <url>', 'join this broker, and start none')
    .option('--simulate', 'use a simulated kettle, and touch no hardware')
    .option('--rig <name>', `the kind of brewery: ${RIGS.join(', ')} (default: kettle)`)
    .option('--speed <times>', `with --simulate: 60 is a minute a second; ${speeds}`, numberUpTo(FASTEST))
    .action(async (options: RunOptions) => {
      if (options.speed !== undefined && !options.simulate)
        command.error('error: --speed needs --simulate: a real kettle runs in real time.');
      try {
        await action(options);
      } catch (error) {
        if (error instanceof ConfigError && error.usage) command.error(`error: ${error.message}`);
        throw error;
      }
    });
}
