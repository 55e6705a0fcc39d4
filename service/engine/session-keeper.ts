// Decides when the brew is stored: at once when it changes, and every so often while it merely moves on.
import type { Simulator } from '../../drivers/simulator/simulator.js';
import type { Clock } from './service.js';
import type { StoredFile } from '../store/store.js';
import type { Controller } from '../core/controller.js';
import type { StoredSession } from './formats.js';

const TIMER_SAVE_MS = 15_000;
/** While heating with no timer, only the kettle's model and the outage's length are at stake. */
const HEATING_SAVE_MS = 60_000;

export class SessionKeeper {
  #substance: string;
  #savedAtMs = 0;

  constructor(
    readonly file: StoredFile<StoredSession>,
    readonly controller: Controller,
    readonly clock: Clock,
    readonly simulator: Simulator | null,
  ) {
    this.#substance = this.#currentSubstance();
  }

  saveIfChanged(): void {
    const substance = this.#currentSubstance();
    if (substance === this.#substance) return;
    this.#substance = substance;
    this.save();
  }

  saveIfDue(): void {
    const { brew, demand, nowMs } = this.controller;
    if (!brew?.session) return;
    const everyMs = brew.runner.timerRuns ? TIMER_SAVE_MS : demand.kettle === null ? Infinity : HEATING_SAVE_MS;
    if (nowMs - this.#savedAtMs >= everyMs) this.save(true);
  }

  save(routine = false): void {
    const { brew, safety, heating, nowMs } = this.controller;
    const progress = brew?.session ? brew.progress : null;
    this.#savedAtMs = nowMs;
    const session = {
      brew: progress,
      savedAtMs: this.clock.wallMs(),
      timeKnown: this.clock.wallKnown(),
      safety: safety.memory(),
      heating: heating.memory(),
      simulator: progress ? this.simulator?.memory() : undefined,
    };
    this.file.save(session, routine ? { routine } : undefined);
  }

  #currentSubstance(): string {
    const { activity, brew, safety } = this.controller;
    const progress = brew?.session && { ...brew.progress, schedule: null, elapsedMs: 0, settledMs: 0, delayMs: 0 };
    return JSON.stringify([activity?.session?.id ?? null, progress ?? null, safety.memory()]);
  }
}
