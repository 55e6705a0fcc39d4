// Reads a file for the service without holding up the control loop: all but small files are read by a
// process of their own. A worker thread would do that too, but its memory is not given back when it ends.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Refusal } from '../../api/errors.js';
import type { ErrorCode } from '../../api/types.js';
import { checkFileSize } from '../../text/limits.js';
import type { Recipe } from './recipe.js';
import { RECIPES_FORMAT } from './stored.js';

export interface Upload {
  /** A hash of the file's bytes and of the format that it is stored in: what an older kettled read in it stays apart. */
  id: string;
  recipes: Recipe[];
  gzip: Buffer;
}

/** The reader's first line of JSON. If it is null, a line for each recipe follows. */
export type Verdict = { code: ErrorCode; error: string } | null;

const LARGEST_READ_INLINE = 64 * 1024;
const HASHED_AT_ONCE = 256 * 1024;
const SLICE_MS = 4;
const READER = fileURLToPath(new URL('reader-process.js', import.meta.url));
const READER_HEAP = ['--max-old-space-size=160', '--max-semi-space-size=2'];
const LONGEST_READ_MS = 300_000;

/** Like `map`, but gives the event loop a turn every few milliseconds. */
export async function mapInSlices<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  let sliceEnds = performance.now() + SLICE_MS;
  for (const [index, item] of items.entries()) {
    results.push(work(item, index));
    if (performance.now() < sliceEnds) continue;
    await nextTurn();
    sliceEnds = performance.now() + SLICE_MS;
  }
  return results;
}

export function partsOf(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, part) =>
    bytes.subarray(part * size, (part + 1) * size),
  );
}

export function giveWay(pid: number | undefined): void {
  try {
    if (pid !== undefined) setPriority(pid, constants.priority.PRIORITY_NORMAL);
  } catch {
    // It has ended already, or runs at a lower priority than that.
  }
}

async function readInProcess(bytes: Buffer): Promise<Recipe[]> {
  const reader = spawn(process.execPath, [...READER_HEAP, READER], { timeout: LONGEST_READ_MS, killSignal: 'SIGKILL' });
  const closed = once(reader, 'close');
  // The service's raised priority is for the control loop alone.
  giveWay(reader.pid);
  let [answer, complaint] = ['', ''];
  reader.stdout.setEncoding('utf8').on('data', (text: string) => (answer += text));
  reader.stderr.setEncoding('utf8').on('data', (text: string) => (complaint += text));
  // A reader that dies early breaks the pipe; how it ended is reported below.
  reader.stdin.on('error', () => undefined).end(bytes);
  await closed;
  if (complaint.includes('out of memory')) {
    throw new Refusal('too-large', 'The file takes too much memory to read: export fewer recipes at a time.');
  }
  if (reader.exitCode !== 0) {
    const cause = reader.signalCode ?? /^\w*Error\b.*/m.exec(complaint)?.[0] ?? `status ${reader.exitCode}`;
    throw new Refusal('failed', `Reading the file was cut off (${cause}): send it again, or export fewer recipes.`);
  }
  const [first = '', ...lines] = answer.trimEnd().split('\n');
  const verdict = JSON.parse(first) as Verdict;
  if (verdict) throw new Refusal(verdict.code, verdict.error);
  return mapInSlices(lines, (line) => JSON.parse(line) as Recipe);
}

export async function readUpload(bytes: Buffer): Promise<Upload> {
  checkFileSize(bytes.length);
  const inline = bytes.length <= LARGEST_READ_INLINE;
  const recipes = inline ? (await import('./read.js')).readRecipes(bytes) : await readInProcess(bytes);
  const hash = createHash('sha256').update(`${RECIPES_FORMAT.version}\n`);
  await mapInSlices(partsOf(bytes, HASHED_AT_ONCE), (part) => hash.update(part));
  return { id: hash.digest('hex').slice(0, 24), recipes, gzip: await promisify(gzip)(bytes) };
}
