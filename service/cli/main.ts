#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { runProgram } from './program.js';

// Before any large module loads: V8 would grow its young generation to 32 MiB, for garbage that 1 MiB holds as well.
setFlagsFromString('--semi-space-growth-factor=1');

// A closed pipe (`kettled status | head -1`) is not a failure, and must never end a brew.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const status = await runProgram(process.argv.slice(2));
if (status !== null) process.exit(status);
