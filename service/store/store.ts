import { mkdirSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, messageOf } from '../api/errors.js';
import { TEMPORARY, describeDiskError } from './disk.js';
import { NewerVersion, decode, encode, readEnvelope } from './format.js';
import type { Format } from './format.js';
import { lockFolder } from './lock.js';
import type { Unlock } from './lock.js';
import { finishSwap } from './swap.js';
import { UnsavedMark } from './unsaved.js';
import { SPARE, Writer } from './writer.js';

export { NewerVersion } from './format.js';
export type { Format } from './format.js';

export const EXTENSION = '.json';
export const FILE_NAME = /^[\w-]{1,100}(\/[\w-]{1,100}){0,2}$/;

export type Warn = (id: string, text: string | null) => void;

export interface StoredFile<Value> {
  /** Undefined when there is none. Sees saves that are still on their way. Throws `NewerVersion`. */
  load(): Value | undefined;
  /** Returns at once. A `routine` save costs one sync; any other costs three. */
  save(value: Value, options?: { routine?: boolean }): void;
  remove(): void;
}

type Found<Value> = { value: Value; text: string; version: number } | { damage: string } | null;

function read<Value>(path: string, format: Format<Value>): Found<Value> {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    if (codeOf(error) === 'EIO') return { damage: 'the disk cannot read it' };
    throw new Error(`Cannot read ${path} (${codeOf(error)}): check who owns the data folder.`, { cause: error });
  }
  try {
    const envelope = readEnvelope(text);
    return { value: decode(envelope, format, path), text, version: envelope.version };
  } catch (error) {
    if (error instanceof NewerVersion) throw error;
    return {
      damage: error instanceof SyntaxError ? 'it is not valid JSON' : 'its contents are not as kettled writes them',
    };
  }
}

export function listFolder(dir: string): string[] {
  try {
    return readdirSync(dir);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** The data folder: small JSON files, each replaced whole, written without making the caller wait. */
export class Store {
  private readonly writer: Writer;
  private readonly unsaved: UnsavedMark;
  private readonly inspected = new Set<string>();
  private readonly troubles = new Map<string, string>();
  private shown: string | null = null;
  private closed: Promise<void> | null = null;

  private constructor(
    readonly dir: string,
    private readonly warn: Warn,
    private readonly unlock: Unlock,
  ) {
    this.unsaved = new UnsavedMark(dir);
    this.writer = new Writer(dir, (error) => {
      // Undefined comes from a look at the folder, which wrote nothing.
      if (error !== undefined) this.unsaved.set(error !== null);
      this.report('files', error);
    });
  }

  static async open(folder: string, warn: Warn): Promise<Store> {
    const dir = resolve(folder);
    try {
      mkdirSync(dir, { recursive: true });
    } catch (error) {
      throw new Error(`Cannot create the data folder ${dir} (${messageOf(error)}): choose another with --data.`, {
        cause: error,
      });
    }
    const store = new Store(dir, warn, await lockFolder(dir));
    await finishSwap(dir).catch((error: unknown) => {
      store.unlock();
      throw new Error(
        `A restore or reset was cut short, and cannot be finished because ${dir} ${describeDiskError(error)}.`,
      );
    });
    store.removeLeftovers(dir);
    await store.writer.checkFolder();
    return store;
  }

  /** Whether `flush` has anything to wait for. */
  get busy(): boolean {
    return this.writer.busy;
  }

  /** Whether saves are failing. */
  get failing(): boolean {
    return this.troubles.has('files');
  }

  /** The process before this one ended with changes that the disk had not taken. */
  get foundStale(): boolean {
    return this.unsaved.found;
  }

  file<Value>(name: string, format: Format<Value>): StoredFile<Value> {
    if (!FILE_NAME.test(name)) throw new Error(`${JSON.stringify(name)} is not a name for a stored file.`);
    const path = join(this.dir, name + EXTENSION);
    const change = (text: string | null, routine: boolean): void => {
      if (this.closed) return;
      // Never write over a file unseen: it may be from a newer version.
      if (!this.inspected.has(path)) this.load(name, path, format);
      this.writer.write(path, { text, routine });
    };
    return {
      load: () => this.load(name, path, format),
      save: (value, options) => change(encode(format.version, value), options?.routine ?? false),
      remove: () => change(null, false),
    };
  }

  /** The names of the files in a folder, as `file` takes them: `list('recipes')` gives `['recipes/ab12']`. */
  list(folder: string): string[] {
    const dir = join(this.dir, folder);
    const queued = this.writer.pendingPaths().flatMap((path) => (dirname(path) === dir ? [basename(path)] : []));
    return [...new Set([...listFolder(dir), ...queued])]
      .filter((file) => file.endsWith(EXTENSION) && this.writer.pending(join(dir, file))?.text !== null)
      .map((file) => `${folder}/${basename(file, EXTENSION)}`)
      .filter((name) => FILE_NAME.test(name))
      .sort();
  }

  /** Resolves once every save so far is on the disk, or has failed and raised the warning. Never rejects. */
  flush(): Promise<void> {
    return this.writer.flush();
  }

  close(): Promise<void> {
    return (this.closed ??= this.writer.finish().then(this.unlock));
  }

  /** Whoever writes in the folder reports a failed write here, and null on recovery. They share one warning. */
  report(source: string, error: unknown): void {
    if (error) this.troubles.set(source, describeDiskError(error));
    else this.troubles.delete(source);
    const [trouble] = this.troubles.values();
    const text = trouble
      ? `The data folder ${this.dir} ${trouble}. Brewing goes on, but a restart would lose the latest changes. They are stored as soon as the disk takes them.`
      : null;
    if (text !== this.shown) this.warn('storage', (this.shown = text));
  }

  private load<Value>(name: string, path: string, format: Format<Value>): Value | undefined {
    const pending = this.writer.pending(path);
    if (pending) return pending.text === null ? undefined : decode(readEnvelope(pending.text), format, path);
    const found = read(path, format);
    const value = found && 'damage' in found ? this.recover(name, path, format, found.damage) : found?.value;
    // The last file in the old format stays, for going back to the old version.
    if (found && 'version' in found && found.version < format.version)
      this.writer.setAside(path, `${path}.v${found.version}`);
    this.inspected.add(path);
    return value;
  }

  private recover<Value>(name: string, path: string, format: Format<Value>, damage: string): Value | undefined {
    const spare = read(path + SPARE, format);
    const suffix = `.damaged-${new Date().toISOString().replace(/[-:.]/g, '')}`;
    const good = spare && 'value' in spare ? spare : undefined;
    this.writer.setAside(path, path + suffix);
    if (spare && !good) this.writer.setAside(path + SPARE, path + SPARE + suffix);
    this.writer.write(path, { text: good?.text ?? null, routine: false });
    const outcome = good
      ? 'The last good copy is in use: check that your latest change is there.'
      : 'There is no good copy, so kettled starts without it: enter it again, or restore a backup.';
    this.warn(
      `damaged-${name}`,
      `${name}${EXTENSION} was damaged (${damage}) and is set aside as ${basename(path)}${suffix}. ${outcome}`,
    );
    return good?.value;
  }

  /** A kill in the middle of a write leaves the unfinished file. */
  private removeLeftovers(dir: string): void {
    for (const file of listFolder(dir)) {
      if (!file.includes(EXTENSION) || !file.endsWith(TEMPORARY)) continue;
      try {
        rmSync(join(dir, file));
      } catch {
        // On a read-only disk it stays until the next write of that file.
      }
    }
  }
}
