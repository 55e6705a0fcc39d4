// The logs in a data folder. They are numbered, not dated, so that a wrong clock cannot change which is the oldest.
import { open, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal, codeOf, quote } from '../../api/errors.js';
import { AppendFile } from '../../store/append.js';
import { NewerVersion } from '../../store/format.js';
import { listFolder } from '../../store/store.js';
import { readLog } from './log.js';
import type { Log } from './log.js';
import { isSample, parseRecord, splitLines } from './records.js';
import type { Entry } from './records.js';
import { listingOf } from './summary.js';
import type { Listing } from './summary.js';

export const LOGS = 'logs';
export const LOG_FILE = /^(\d{6,9})\.jsonl$/;
const TAIL_BYTES = 2048;

export interface Page {
  total: number;
  logs: (Listing | { id: string; outcome: 'unreadable'; error: string })[];
}

async function lastLine(path: string): Promise<string> {
  const file = await open(path, 'r');
  try {
    const from = Math.max(0, (await file.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, from);
    return splitLines(buffer.toString('utf8', 0, bytesRead)).at(-1) ?? '';
  } finally {
    await file.close();
  }
}

export class LogFolder {
  /** Oldest first. */
  readonly ids: string[];
  private readonly dir: string;
  private readonly writers = new Map<string, AppendFile>();
  private highest: number;

  constructor(
    data: string,
    private readonly report: (source: string, error: unknown) => void = () => undefined,
  ) {
    this.dir = join(data, LOGS);
    const numbers = listFolder(this.dir).flatMap((file) => (LOG_FILE.test(file) ? [parseInt(file, 10)] : []));
    this.ids = numbers.sort((one, other) => one - other).map(String);
    this.highest = numbers.at(-1) ?? 0;
  }

  /** The id as given, checked, or else the latest. */
  find(id?: string): string {
    const found = id === undefined ? this.ids.at(-1) : this.ids.find((known) => known === id.replace(/^0+/, ''));
    if (found) return found;
    if (this.ids.length === 0)
      throw new Refusal('not-found', 'There is no log yet: every brew and manual run makes one.');
    throw new Refusal(
      'not-found',
      `There is no log ${quote(id)}. The latest is ${this.ids.at(-1)}; list the logs to see the others.`,
    );
  }

  create(): string {
    const id = String(++this.highest);
    this.ids.push(id);
    return id;
  }

  writer(id: string): AppendFile {
    const writer = this.writers.get(id) ?? new AppendFile(this.path(id), (error) => this.report(`log ${id}`, error));
    this.writers.set(id, writer);
    return writer;
  }

  async read(id: string): Promise<Log> {
    try {
      const log = await readLog(id, await (this.writers.get(id)?.read() ?? readFile(this.path(id), 'utf8')));
      // Only the latest can still be running.
      return log.outcome === 'running' && id !== this.ids.at(-1) ? { ...log, outcome: 'interrupted' } : log;
    } catch (error) {
      if (codeOf(error) === 'ENOENT') throw new Refusal('not-found', `The file of log ${id} has been removed.`);
      throw error instanceof NewerVersion ? new Refusal('failed', error.message) : error;
    }
  }

  /** Adds to a log, syncs it, and closes a finished one with a fresh listing. */
  async amend(id: string, ...entries: Entry[]): Promise<Log> {
    const writer = this.writer(id);
    for (const entry of entries) writer.append(JSON.stringify(entry), true);
    const log = await this.read(id);
    const { name, mode, startedAt, seconds, outcome, kwh } = listingOf(log);
    if (outcome === 'running') return log;
    const listing: Entry = { type: 'listing', t: seconds, name, mode, startedAt, outcome, kwh };
    writer.append(JSON.stringify({ ...listing, version: log.version }));
    await writer.flush();
    return log;
  }

  /** Newest first. */
  async list(limit: number, offset = 0): Promise<Page> {
    const logs: Page['logs'] = [];
    for (const id of this.ids.toReversed().slice(offset, offset + limit)) {
      logs.push(
        await this.listing(id).catch((error: Error) => ({ id, outcome: 'unreadable' as const, error: error.message })),
      );
    }
    return { total: this.ids.length, logs };
  }

  async remove(id: string): Promise<void> {
    await rm(this.path(id), { force: true });
    // A write that was under way may have made the file again.
    await this.writers.get(id)?.discard();
    if (this.writers.delete(id)) await rm(this.path(id), { force: true });
    if (this.ids.includes(id)) this.ids.splice(this.ids.indexOf(id), 1);
  }

  async flush(): Promise<void> {
    for (const writer of this.writers.values()) if (writer.backlog > 0) await writer.flush();
  }

  private path(id: string): string {
    return join(this.dir, `${id.padStart(6, '0')}.jsonl`);
  }

  private async listing(id: string): Promise<Listing> {
    const last = this.writers.get(id)?.backlog ? null : parseRecord(await lastLine(this.path(id)), `Log ${id}`);
    if (!last || isSample(last) || last.type !== 'listing') return listingOf(await this.read(id));
    const { name, mode, startedAt, t, outcome, kwh } = last;
    return { id, name, mode, startedAt, seconds: t, outcome, kwh };
  }
}
