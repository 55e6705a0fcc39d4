// Decides when the brew is stored: at once when it changes, and every so often while it merely moves on.
import type { Simulator } from '../../drivers/simulator/simulator.js';
import type { Clock } from './service.js';
import type { StoredFile } from '../store/store.js';
import type { Controller } from '../core/controller.js';
import { AIDS } from '../core/safety/view.js';
import type { StoredSession } from './formats.js';

const TIMER_SAVE_MS = 15_000;
/** With no timer, only the kettle's model, the outage's length and the time left unattended are at stake. */
const HEATING_SAVE_MS = 60_000;

export class SessionKeeper {
  #savedRevision: number;
  #savedAtMs = 0;

  constructor(
    readonly file: StoredFile<StoredSession>,
    readonly controller: Controller,
    readonly clock: Clock,
    readonly simulator: Simulator | null,
  ) {
    this.#savedRevision = controller.storedRevision;
  }

  saveIfChanged(): void {
    if (this.controller.storedRevision !== this.#savedRevision) this.save();
  }

  saveIfDue(): void {
    const { brew, orders, board, nowMs } = this.controller;
    if (!brew?.session) return;
    const live =
      Object.values(orders.duties).some(({ share }) => share !== null) || AIDS.some((aid) => board.levels[aid]);
    const everyMs = brew.runner.timerRuns ? TIMER_SAVE_MS : live ? HEATING_SAVE_MS : Infinity;
    if (nowMs - this.#savedAtMs >= everyMs) this.save(true);
  }

  save(routine = false): void {
    const { brew, nowMs, storedRevision } = this.controller;
    const progress = brew?.session ? brew.progress : null;
    [this.#savedAtMs, this.#savedRevision] = [nowMs, storedRevision];
    const session = {
      brew: progress,
      savedAtMs: this.clock.wallMs(),
      timeKnown: this.clock.wallKnown(),
      ...this.controller.memory(),
      simulator: progress ? this.simulator?.memory() : undefined,
    };
    this.file.save(session, routine ? { routine } : undefined);
  }
}
