import { Regulator } from './control/regulator.js';
import type { RegulatorInput } from './control/regulator.js';
import type { Path } from './control/second-store.js';

const SLOPE_SMOOTHING_SECONDS = 20;
/** °C a second. */
export const SLOWEST_TREND = 0.1 / 60;

export type Request = Omit<RegulatorInput, 'seconds' | 'delivered'>;

/** One vessel's regulator, with the accounts that it needs: the power really delivered, and the trend. */
export class Thermostat {
  readonly regulator: Regulator;
  /** The share of the last tick that the heater was on. */
  delivered = 0;
  /** °C a second. */
  slope = 0;
  /** How long the reading has been climbing. */
  climbedSeconds = 0;
  #smoothed: number | null = null;
  #onMs = 0;
  #unreportedSeconds = 0;
  #asked: Request | null = null;
  #duty = 0;

  constructor(memory: unknown, path?: Path) {
    this.regulator = new Regulator(memory, path);
  }

  tick(seconds: number, onMs: number, reading: number | null): void {
    this.delivered = seconds > 0 ? (onMs - this.#onMs) / (seconds * 1000) : 0;
    [this.#onMs, this.#unreportedSeconds, this.#asked] = [onMs, seconds, null];
    const share = Math.min(1, seconds / SLOPE_SMOOTHING_SECONDS);
    const gap = reading === null ? 0 : reading - (this.#smoothed ?? reading);
    this.#smoothed = reading === null ? null : reading - gap * (1 - share);
    this.slope = gap / SLOPE_SMOOTHING_SECONDS;
    this.climbedSeconds = this.slope > SLOWEST_TREND ? this.climbedSeconds + seconds : 0;
  }

  /** Asks the regulator once a tick, and again only when the question changes. */
  duty(request: Request): number {
    const asked = this.#asked;
    const same =
      asked?.target === request.target &&
      asked.probe === request.probe &&
      asked.elements === request.elements &&
      asked.ceiling === request.ceiling &&
      asked.gently === request.gently &&
      asked.malt === request.malt &&
      asked.downstream?.maxDifference === request.downstream?.maxDifference &&
      asked.control === request.control;
    if (!same) {
      this.#duty = this.regulator.update(
        Object.assign(request, { seconds: this.#unreportedSeconds, delivered: this.delivered }),
      );
      [this.#asked, this.#unreportedSeconds] = [request, 0];
    }
    // Whatever a control law may get wrong, it cannot ask for heat with a value that is no number.
    return this.#duty > 0 ? Math.min(1, this.#duty) : 0;
  }
}
