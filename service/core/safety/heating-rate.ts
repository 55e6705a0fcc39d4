import { COOLEST_MASH, ROOM } from './check.js';
import type { Trend } from './trend.js';

const SPAN_SECONDS = 90;
/** Left for the element and the probe to get up to speed. */
const LEAD_SECONDS = 90;

/** A probe in a bag sees only a part of the heat that it saw in plain water. */
const LEAST_OF_BEST = 0.6;

/** How fast a vessel last rose on a steady ramp, and cooled when left alone. The checks do not take the controller's word. */
export class HeatingRate {
  /** °C a second at full power, after losses. Null until there has been such a ramp. */
  atFullPower: number | null = null;
  #elements = 1;
  #best = 0;
  #cooled: { perSecond: number; at: number } | null = null;

  get ofOneElement(): number | null {
    return this.atFullPower === null ? null : this.atFullPower / this.#elements;
  }

  /** The most °C a second that it may lose at `level`. Losses grow with the warmth or its cube, and lids and volumes change. */
  coolingAt(level: number): number | null {
    if (this.#cooled === null) return null;
    const { perSecond, at } = this.#cooled;
    const warmth = Math.max(0, level - ROOM) / (at - ROOM);
    return 1.5 * perSecond * Math.max(warmth, warmth ** 3);
  }

  forget(): void {
    this.atFullPower = this.#cooled = null;
    this.#best = 0;
  }

  update(trend: Trend, mostPower: number, elements: number): void {
    if (trend.sinceHeat > 3 * SPAN_SECONDS && trend.level > COOLEST_MASH) {
      const [early, late] = [-trend.rise(2 * SPAN_SECONDS, SPAN_SECONDS), -trend.rise(SPAN_SECONDS)];
      const even = late >= Math.max(0.1, trend.flicker) && Math.abs(late - early) <= 0.3 * late;
      if (even) this.#cooled = { perSecond: (early + late) / (2 * SPAN_SECONDS), at: trend.level };
    }
    const duty = trend.duty(2 * SPAN_SECONDS);
    if (duty < 0.5 * mostPower || trend.duty(2 * SPAN_SECONDS + LEAD_SECONDS, 2 * SPAN_SECONDS) < 0.8 * duty) return;
    const [early, late] = [trend.rise(2 * SPAN_SECONDS, SPAN_SECONDS), trend.rise(SPAN_SECONDS)];
    if (late < 3 * trend.flicker || Math.abs(late - early) > 0.15 * late) return;
    const rate = (early + late) / (2 * SPAN_SECONDS) / duty;
    // Under a limit the losses weigh more, so the rate comes out too low.
    if (mostPower < 1 && elements === this.#elements && rate < (this.atFullPower ?? 0)) return;
    this.#best = elements === this.#elements ? Math.max(this.#best, rate) : rate;
    this.atFullPower = Math.max(rate, LEAST_OF_BEST * this.#best);
    this.#elements = elements;
  }
}
