// A delayed start, where it depends on the time of day.
import type { Brew } from '../core/brew/brew.js';
import type { Controller } from '../core/controller.js';
import type { Clock } from './service.js';
import { paceOf } from './state.js';

/** The volume is not known before the first ramp, so heating starts a little early. */
const READY_MARGIN = 1.15;
const READY_SLACK_MS = 60_000;
const COLD_WATER = 15;

/** How long to wait so that the first step that heats is at its temperature in `readyInMs`. */
export function msUntilHeating(controller: Controller, { runner }: Brew, readyInMs: number): number {
  const first = runner.ahead().find(({ heat }) => heat !== 'off');
  if (!first) return readyInMs;
  const [from, to] = [controller.reading(first.focus) ?? COLD_WATER, Number(first.target)];
  const heatingMs = to > from ? paceOf(controller).secondsToHeat(from, to, first) * 1000 : 0;
  return Math.round(readyInMs - heatingMs * READY_MARGIN);
}

/** Timers stand still through a stop or a power cut, but a delay still ends at its time of day. */
export class DelayKeeper {
  #fellBehind = false;

  constructor(
    readonly controller: Controller,
    readonly clock: Clock,
  ) {}

  follow(ticked: boolean): void {
    const { controller, clock } = this;
    const { brew } = controller;
    if (!brew?.runner.step.kind.followsClock) {
      this.#fellBehind = false;
      return;
    }
    const { runner } = brew;
    const { readyAtMs, delayEndsAtMs, delayMs, elapsedMs } = brew.progress;
    const leftMs = delayMs - elapsedMs;
    this.#fellBehind ||= runner.interrupted;
    if (runner.paused) {
      runner.ledger.drift({ delayEndsAtMs: null });
    } else if (readyAtMs !== null) {
      if (runner.halted || !(ticked || this.#fellBehind)) return;
      this.#fellBehind = false;
      const wantedMs = msUntilHeating(controller, brew, readyAtMs - clock.wallMs());
      if (Math.abs(leftMs - wantedMs) > READY_SLACK_MS) brew.setDelayRemaining(wantedMs);
    } else if (clock.wallKnown()) {
      if (this.#fellBehind && delayEndsAtMs !== null) brew.setDelayRemaining(delayEndsAtMs - clock.wallMs());
      else if (!runner.interrupted) runner.ledger.drift({ delayEndsAtMs: Math.round(clock.wallMs() + leftMs) });
      this.#fellBehind = runner.interrupted;
    }
  }
}
