// The program that reads a large file for upload.ts: the file's bytes come on standard input, and the answer goes out.
import { readFileSync } from 'node:fs';
import { Refusal } from '../../api/errors.js';
import { readRecipes } from './read.js';
import type { Verdict } from './upload.js';

function answer(): [Verdict, ...unknown[]] {
  try {
    return [null, ...readRecipes(readFileSync(0))];
  } catch (error) {
    if (error instanceof Refusal) return [{ code: error.code, error: error.message }];
    throw error;
  }
}

for (const line of answer()) process.stdout.write(`${JSON.stringify(line)}\n`);
