// The program that download.ts runs. The account comes on standard input, where other users cannot see the key.
import { json } from 'node:stream/consumers';
import { Refusal } from '../../../api/errors.js';
import type { BrewfatherAccount } from '../../../config/brewfather.js';
import { fetchAccount } from './account.js';
import { BrewfatherApi } from './api.js';
import type { Verdict } from './download.js';
import { TooManyCalls } from './limits.js';

async function answer(): Promise<[Verdict, ...unknown[]]> {
  try {
    const { items, denied } = await fetchAccount(new BrewfatherApi((await json(process.stdin)) as BrewfatherAccount));
    return [{ denied }, ...items];
  } catch (error) {
    if (error instanceof TooManyCalls) return [{ waitSeconds: error.seconds }];
    if (error instanceof Refusal) return [{ code: error.code, error: error.message }];
    throw error;
  }
}

for (const line of await answer()) process.stdout.write(`${JSON.stringify(line)}\n`);
