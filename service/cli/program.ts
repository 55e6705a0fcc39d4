// Each file in commands/ is the command of that name. Only the one asked for is loaded, to keep start-up short.
import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../api/errors.js';
import { VERSION } from '../system/version.js';

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

/** Resolves to the status with which to exit at once, or to null if the command may wind down by itself. */
export async function runProgram(args: string[]): Promise<number | null> {
  const folder = new URL('commands/', import.meta.url);
  const names = readdirSync(folder).flatMap((file) => (file.endsWith('.js') ? [file.slice(0, -3)] : []));
  const asked = names.filter((name) => name === args[0]);

  const program = new Command('kettled')
    .description('A headless brewing controller, driven over MQTT.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();

  try {
    for (const name of asked.length > 0 ? asked : names) {
      const { register } = (await import(new URL(`${name}.js`, folder).href)) as { register(program: Command): void };
      register(program);
    }
    await program.parseAsync(args, { from: 'user' });
    return null;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
    console.error(`kettled: ${messageOf(error)}`);
    return EXIT_FAILED;
  }
}
