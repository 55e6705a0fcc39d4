import type { Command } from 'commander';
import { addClientOptions, connectClient } from '../client.js';
import type { ClientOptions } from '../client.js';

async function stop(options: ClientOptions): Promise<void> {
  const client = await connectClient(options);
  const reply = await client.send('stop').finally(() => client.close());
  if (reply.status === 'error') throw new Error(reply.error);
  console.log('Everything is switched off. A brew that was running waits at its resume prompt.');
  if (reply.warning) console.error(`Warning: ${reply.warning}`);
}

export function register(program: Command): void {
  addClientOptions(program.command('stop')).description('tell a running kettled to switch everything off').action(stop);
}
