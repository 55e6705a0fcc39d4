// The watched folder. It is polled, because a network share sends no change events, and its files are left in place.
import { mkdir, readFile, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, quote } from '../../api/errors.js';
import type { Service } from '../../engine/service.js';
import { describeRefusals } from './desk.js';
import type { Imported } from './desk.js';
import { checkFileSize } from '../../text/limits.js';
import { WATCH_FORMAT } from './stored.js';

const POLL_MS = 1000;
/** Polls for which a file must stay the same: a few to be read, and more before a stalled copy is called a fault. */
const POLLS = { toRead: 2, toRefuseUnfinished: 10 };
const UNFINISHED = /is truncated|is empty/;
const NOTE = '.refused.txt';
/** Hidden files, notes, and what browsers, editors and sync tools write on the way to the real file. */
const IGNORED =
  /^[.~]|~$|\.(refused\.txt|part|partial|filepart|crdownload|download|tmp|swp)$|^(thumbs\.db|desktop\.ini)$/i;

export class WatchedFolder {
  private readonly stored;
  /** Stored, so that a restart neither imports a file again nor brings back a recipe that was deleted. */
  private readonly handled: Map<string, { name: string; stamp: string; refusal: string | null }>;
  private readonly settling = new Map<string, { stamp: string; polls: number; due: number }>();
  private shown: string | null = null;
  private timer: NodeJS.Timeout | undefined;
  private polling: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly service: Service,
    private readonly folder: string,
  ) {
    this.stored = service.store.file('recipe-watch', WATCH_FORMAT);
    this.handled = new Map(this.stored.load()?.map((file) => [file.name, file]));
  }

  start(): void {
    this.polling = this.poll().then(() => {
      if (!this.closed) this.timer = setTimeout(() => this.start(), POLL_MS).unref();
    });
  }

  close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    return this.polling;
  }

  /** Never rejects: trouble becomes a warning in the state. */
  async poll(): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true });
      const names = new Set((await readdir(this.folder)).filter((name) => !IGNORED.test(name)).sort());
      for (const name of names) if (!this.closed) await this.look(name);
      for (const name of this.settling.keys()) if (!names.has(name)) this.settling.delete(name);
      for (const name of this.handled.keys()) if (!names.has(name)) await this.forget(name);
      const [first, ...others] = [...this.handled.values()].filter(({ refusal }) => refusal !== null);
      const more = others.length > 0 ? ` Other refused files: ${others.length}, each with a note beside it.` : '';
      this.show(first ? `${quote(first.name)} in the recipe folder: ${first.refusal}${more}` : null);
    } catch (error) {
      this.show(`The recipe folder cannot be read (${messageOf(error)}): check recipes.watch in the config.`);
    }
  }

  private show(text: string | null): void {
    if (text !== this.shown) this.service.warn('recipe-folder', (this.shown = text));
  }

  private async look(name: string): Promise<void> {
    const path = join(this.folder, name);
    const file = await stat(path).catch(() => null);
    if (!file?.isFile()) return;
    const stamp = `${file.size} ${file.mtimeMs} ${file.mode}`;
    if (this.handled.get(name)?.stamp === stamp) return;
    const before = this.settling.get(name);
    const state = before?.stamp === stamp ? before : { stamp, polls: 0, due: POLLS.toRead };
    this.settling.set(name, state);
    if (state.polls++ < state.due) return;

    const refusal = await this.import(path, file.size);
    if (refusal !== null && UNFINISHED.test(refusal) && state.due < POLLS.toRefuseUnfinished) {
      state.due = POLLS.toRefuseUnfinished;
      return;
    }
    if (this.closed && refusal !== null) return;
    if (refusal !== null) this.service.log.warn(`Refused ${quote(name)} in the recipe folder. ${refusal}`);
    this.settling.delete(name);
    this.handled.set(name, { name, stamp, refusal });
    await this.record(name, refusal);
  }

  /** Returns why the file, or a recipe in it, was refused. */
  private async import(path: string, size: number): Promise<string | null> {
    try {
      checkFileSize(size);
      const reply = await this.service.run('recipe/import', await readFile(path));
      if (reply.status === 'error') return reply.error;
      const { saved, replaced, refused } = reply.data as Imported;
      this.service.log.info(
        `Imported ${path}: ${saved.length} saved, ${replaced.length} of them over an older version.`,
      );
      return refused.length > 0 ? `${saved.length} saved, but not all. ${describeRefusals(refused)}` : null;
    } catch (error) {
      return messageOf(error);
    }
  }

  private async forget(name: string): Promise<void> {
    this.handled.delete(name);
    await this.record(name, null);
  }

  private async record(name: string, refusal: string | null): Promise<void> {
    this.stored.save([...this.handled.values()]);
    const note = join(this.folder, name + NOTE);
    try {
      // Made afresh, so that a link of that name is never written through.
      await rm(note, { force: true });
      if (refusal !== null) await writeFile(note, `${refusal}\n`, { flag: 'wx' });
    } catch {
      // The folder may be read-only. The warning and the log say the same.
    }
  }
}
