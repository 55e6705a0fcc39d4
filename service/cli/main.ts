#!/usr/bin/env node
// The rest of kettled is imported only once this Node is known to be new enough.
import { setFlagsFromString } from 'node:v8';

const args = process.argv.slice(2);
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

if (major < 20 || (major === 20 && minor < 19)) {
  console.error(
    `kettled: this is Node ${process.versions.node} (${process.execPath}), and kettled needs 20.19 or later. Install Node 22 as docs/install.md shows, then install kettled again.`,
  );
  // Switching off is always worth a try.
  if (args[0] !== 'off') process.exit(1);
}

const { tuneV8 } = await import('./v8-flags.js');
tuneV8(args, setFlagsFromString);

// A closed pipe (`kettled status | head -1`) is not a failure, and must never end a brew.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const { runProgram } = await import('./program.js');
const status = await runProgram(args);
if (status !== null) process.exit(status);
