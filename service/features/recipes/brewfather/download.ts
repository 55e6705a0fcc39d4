// Fetches the account in a process of its own: HTTP, TLS and megabytes of JSON stay off the control loop's thread,
// and their memory is given back.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Refusal, codeOf } from '../../../api/errors.js';
import type { ErrorCode } from '../../../api/types.js';
import type { BrewfatherAccount } from '../../../config/brewfather.js';
import { giveWay, mapInSlices } from '../upload.js';
import type { Fetched, Item } from './account.js';
import { SYNC_LIMITS, TooManyCalls } from './limits.js';

/** The fetcher's first line of JSON. If it is no failure, a line for each item follows. */
export type Verdict = Pick<Fetched, 'denied'> | { waitSeconds: number | null } | { code: ErrorCode; error: string };

const FETCHER = fileURLToPath(new URL('fetcher-process.js', import.meta.url));
const FETCHER_HEAP = ['--max-old-space-size=256', '--max-semi-space-size=2'];

export async function download(account: BrewfatherAccount, signal: AbortSignal): Promise<Fetched> {
  const { totalSeconds } = SYNC_LIMITS;
  const fetcher = spawn(process.execPath, [...FETCHER_HEAP, FETCHER], {
    stdio: ['pipe', 'pipe', 'ignore'],
    timeout: totalSeconds * 1000,
    killSignal: 'SIGKILL',
    signal,
  });
  const closed = once(fetcher, 'close');
  giveWay(fetcher.pid);
  const lines: string[] = [];
  createInterface(fetcher.stdout).on('line', (line) => lines.push(line));
  // A fetcher that dies early breaks the pipe; how it ended is reported below.
  fetcher.stdin.on('error', () => undefined).end(JSON.stringify(account));
  await closed.catch((error: unknown) => {
    const cause = signal.aborted ? 'kettled is stopping' : `The sync could not start (${codeOf(error)})`;
    throw new Refusal('failed', `${cause}: try again.`);
  });
  if (fetcher.exitCode !== 0) {
    const cause = fetcher.killed
      ? `Brewfather is too slow (the sync took over ${totalSeconds} s)`
      : `The sync was cut off (${fetcher.signalCode ?? `status ${fetcher.exitCode}`})`;
    throw new Refusal('failed', `${cause}: try again later.`);
  }
  const verdict = JSON.parse(lines.shift() ?? '') as Verdict;
  if ('waitSeconds' in verdict) throw new TooManyCalls(verdict.waitSeconds);
  if ('error' in verdict) throw new Refusal(verdict.code, verdict.error);
  return { ...verdict, items: await mapInSlices(lines, (line) => JSON.parse(line) as Item) };
}
