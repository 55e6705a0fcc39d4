import type { Command } from 'commander';
import type { Info, State } from '../../api/types.js';
import type { Settings } from '../../core/settings/schema.js';
import { addClientOptions, connectClient } from '../client.js';
import type { ClientOptions } from '../client.js';
import { describeState, formatLine } from '../view.js';

async function status(options: ClientOptions & { json?: boolean }): Promise<void> {
  const client = await connectClient(options);
  // The retained topics rather than commands, so that an account that only watches can use this too.
  const [state, settings, info] = await Promise.all([
    client.retained<State>('state'),
    client.retained<Settings>('settings'),
    client.retained<Info>('info'),
  ]).finally(() => client.close());
  console.log(
    options.json ? JSON.stringify(state) : describeState({ state, settings, info }).map(formatLine).join('\n'),
  );
}

export function register(program: Command): void {
  const command = program
    .command('status')
    .description('show what a running kettled is doing')
    .option('--json', 'print the state as JSON');
  addClientOptions(command);
  command.action(status);
}
