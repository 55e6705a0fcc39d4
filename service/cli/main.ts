#!/usr/bin/env node
// Each file in commands/ is the command of that name. Only the one asked for is loaded, to keep start-up short.
import { readdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../api/errors.js';
import { VERSION } from '../system/version.js';

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

// Before any large module loads: V8 would grow its young generation to 32 MiB, for garbage that 1 MiB holds as well.
setFlagsFromString('--semi-space-growth-factor=1');

const folder = new URL('commands/', import.meta.url);
const names = readdirSync(folder).flatMap((file) => (file.endsWith('.js') ? [file.slice(0, -3)] : []));
const asked = names.filter((name) => name === process.argv[2]);

const program = new Command('kettled')
  .description('A headless brewing controller, driven over MQTT.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

// A closed pipe (`kettled status | head -1`) is not a failure, and must never end a brew.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  for (const name of asked.length > 0 ? asked : names) {
    const { register } = (await import(new URL(`${name}.js`, folder).href)) as { register(program: Command): void };
    register(program);
  }
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : EXIT_USAGE);
  console.error(`kettled: ${messageOf(error)}`);
  process.exit(EXIT_FAILED);
}
