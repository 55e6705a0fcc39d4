// Takes up a stored brew: interrupted always, and resumed unasked only after a real outage that was short.
import { Brew } from '../core/brew/brew.js';
import type { Controller } from '../core/controller.js';
import type { Store, StoredFile } from '../store/store.js';
import type { StoredSession } from './formats.js';
import type { Clock } from './service.js';
import type { Warnings } from './warnings.js';

export class Resumer {
  /** What was stored when the power went, until the clock allows resuming, or someone is there to be asked. */
  #cutOff: StoredSession | null = null;

  constructor(
    readonly controller: Controller,
    readonly clock: Clock,
    readonly store: Store,
  ) {}

  takeUp(file: StoredFile<StoredSession>, stored: StoredSession, warnings: Warnings): void {
    const { controller, store } = this;
    if (!stored.brew) return;
    const brew = (controller.activity = new Brew(stored.brew, controller));
    if (brew.runner.interrupted) return brew.runner.announcePrompt();
    // A spare copy, or what a failing disk has kept, may be from before a stop, a pause or an alarm.
    const doubtful = store.foundStale || store.failing || warnings.list().some(({ id }) => id === 'damaged-session');
    if (controller.settings.brew.autoResumeMinutes > 0 && stored.brew.rig === controller.rig.name && !doubtful) {
      this.#cutOff = stored;
      // Writing it again, as it is, finds a disk that would not take a later stop.
      file.save(stored, { routine: true });
    }
    brew.interrupt();
  }

  /** Someone may be there, so the resume prompt is theirs to answer. Returns whether it was not theirs yet. */
  leaveToBrewer(): boolean {
    const wasWaiting = this.#cutOff !== null;
    this.#cutOff = null;
    return wasWaiting;
  }

  consider(): void {
    const { controller } = this;
    if (this.store.failing) this.#cutOff = null;
    if (!this.#cutOff || !this.#outageIsShort(this.#cutOff)) return;
    this.#cutOff = null;
    controller.brew?.confirm('resume');
    controller.emit({
      type: 'warning',
      id: 'resumed',
      text: 'The power was off only briefly, so the brew has resumed by itself.',
    });
  }

  /** The last save is no later than the cut, so the time since it is the longest that the outage can have been. */
  #outageIsShort({ savedAtMs, timeKnown }: StoredSession): boolean {
    const outageMs = this.clock.wallMs() - savedAtMs;
    const longestMs = this.controller.settings.brew.autoResumeMinutes * 60_000;
    return timeKnown && this.clock.wallKnown() && outageMs >= 0 && outageMs < longestMs;
  }
}
