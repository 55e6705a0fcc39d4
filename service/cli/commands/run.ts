import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { addRunOptions } from '../run-options.js';
import type { RunOptions } from '../run-options.js';

async function run({ speed = 1, ...flags }: RunOptions): Promise<void> {
  const config = loadConfig(flags);
  await (await import('../serve.js')).serve(config, speed);
}

export function register(program: Command): void {
  addRunOptions(program.command('run').description('run the controller'), '0 waits for sim/step', run);
}
