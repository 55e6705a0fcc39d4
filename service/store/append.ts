// A file of lines that only grows. Lines that the disk refuses wait in memory, and the file keeps whole lines.
import { open, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from '../api/errors.js';
import { RETRY_MS, inFolder, syncFolder } from './disk.js';

const NEWLINE = 0x0a;

export class AppendFile {
  private lines: string[] = [];
  private syncWanted = false;
  private unsyncedName = false;
  private endsWhole = false;
  private scheduled = false;
  private retry: NodeJS.Timeout | undefined;
  private last: Promise<unknown> = Promise.resolve();

  /** `report` gets the error after a failed write, and null after a good one. */
  constructor(
    private readonly path: string,
    private readonly report: (error: unknown) => void,
  ) {}

  /** How many lines are not written yet. */
  get backlog(): number {
    return this.lines.length;
  }

  /** Returns at once. */
  append(line: string, sync = false): void {
    this.lines.push(line);
    this.syncWanted ||= sync;
    if (this.scheduled || this.retry) return;
    this.scheduled = true;
    void this.flush();
  }

  /** Resolves once every line so far is written or has failed. Never rejects. */
  flush(): Promise<void> {
    return this.inTurn(() => this.write());
  }

  /** The whole file, with the lines that still wait. */
  read(): Promise<string> {
    return this.inTurn(async () => {
      const written = await readFile(this.path, 'utf8').catch((error: unknown) => {
        if (codeOf(error) === 'ENOENT') return '';
        throw error;
      });
      return `${written}\n${this.lines.join('\n')}`;
    });
  }

  /** Gives up on the lines that wait. */
  discard(): Promise<void> {
    return this.inTurn(async () => {
      this.lines = [];
      await this.write();
    });
  }

  private inTurn<Result>(job: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(job);
    // The result may be a whole file, which must not be kept.
    this.last = Promise.allSettled([result]).then(() => undefined);
    return result;
  }

  private async write(): Promise<void> {
    clearTimeout(this.retry);
    this.retry = undefined;
    this.scheduled = false;
    const [count, sync] = [this.lines.length, this.syncWanted];
    this.syncWanted = false;
    try {
      if (count > 0) await this.appendText(`${this.lines.join('\n')}\n`, sync);
      this.lines.splice(0, count);
      this.report(null);
    } catch (error) {
      this.syncWanted ||= sync;
      this.retry = setTimeout(() => void this.flush(), RETRY_MS).unref();
      this.report(error);
    }
  }

  private async appendText(text: string, sync: boolean): Promise<void> {
    const file = await inFolder(this.path, () => open(this.path, 'a+'));
    try {
      const { size } = await file.stat();
      this.unsyncedName ||= size === 0;
      // A record torn by a power cut must not swallow the next one.
      const torn =
        !this.endsWhole && size > 0 && (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] !== NEWLINE;
      try {
        await file.appendFile(torn ? `\n${text}` : text);
        if (sync) await file.datasync();
        if (sync && this.unsyncedName) await syncFolder(dirname(this.path));
      } catch (error) {
        this.endsWhole = false;
        await file.truncate(size).catch(() => undefined);
        throw error;
      }
      this.unsyncedName &&= !sync;
      this.endsWhole = true;
    } finally {
      await file.close();
    }
  }
}
