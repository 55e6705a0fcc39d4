// A disk that fails cannot record that it did. So that is noted in memory, where it outlasts the process.
import { createHash } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SHARED_MEMORY = '/dev/shm';

/** Says that a data folder lacks changes that were made. */
export class UnsavedMark {
  /** An earlier process left it. */
  readonly found: boolean;
  readonly #path: string;
  #stands: boolean;

  constructor(dir: string) {
    const name = `kettled-unsaved-${createHash('sha256').update(dir).digest('hex').slice(0, 16)}`;
    this.#path = join(existsSync(SHARED_MEMORY) ? SHARED_MEMORY : tmpdir(), name);
    this.found = this.#stands = existsSync(this.#path);
  }

  set(unsaved: boolean): void {
    if (unsaved === this.#stands) return;
    this.#stands = unsaved;
    try {
      if (unsaved) writeFileSync(this.#path, '', { flag: 'wx' });
      else rmSync(this.#path, { force: true });
    } catch {
      // The warning about the disk has been given, and a folder that still fails is found at the next start.
    }
  }
}
