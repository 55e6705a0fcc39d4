// PID on BrewManiacEx's scale, so that its users can bring their numbers.
import type { Gains, Settings } from '../settings/schema.js';

/** The output that means full power. */
export const FULL_SCALE = 255;
/** `ki` is divided by this to give output per °C and second. */
export const KI_DIVISOR = 250;

export type PidTiming = Pick<Settings['control'], 'sampleMs' | 'pidStart'>;

export class Pid {
  #integral = 0;
  /** °C a second, over the last sample. */
  #slope = 0;
  #sampled: number | null = null;
  #sinceSample = 0;
  #untilSample = 0;

  /** Drops the slope, which means nothing across a gap in regulation. The integral is still the holding power. */
  rest(): void {
    this.#sampled = null;
    this.#slope = 0;
  }

  reset(): void {
    this.rest();
    this.#integral = 0;
  }

  /** Another probe takes over, and reads `step` more than the last one did. */
  shift(step: number): void {
    if (this.#sampled !== null) this.#sampled += step;
  }

  /** The duty, 0 to 1. The reading is taken once per sample time; the target and the gains count at once. */
  update(seconds: number, reading: number, target: number, gains: Gains, timing: PidTiming, ceiling = 1): number {
    this.#sinceSample += seconds;
    this.#untilSample -= seconds;
    let elapsed = 0;
    if (this.#sampled === null) {
      this.#sampled = reading;
      this.#sinceSample = 0;
      this.#untilSample = timing.sampleMs / 1000;
    } else if (this.#untilSample <= 0) {
      elapsed = this.#sinceSample;
      this.#slope = (reading - this.#sampled) / elapsed;
      this.#sampled = reading;
      this.#sinceSample = 0;
      // The remainder carries over, so that 1.5 s samples on 1 s ticks average 1.5 s.
      this.#untilSample = Math.max(this.#untilSample + timing.sampleMs / 1000, 0.001);
    }

    const error = target - this.#sampled;
    if (error >= timing.pidStart) return 1;
    if (error <= -timing.pidStart) return 0;
    const direct = gains.kp * error - gains.kd * this.#slope;
    const output = direct + this.#integral;
    // Anti-windup: the integral stands still while the output is pinned in the direction of the error.
    if (error > 0 ? output < ceiling * FULL_SCALE : output > 0) {
      this.#integral = clamp(this.#integral + (gains.ki / KI_DIVISOR) * error * elapsed, 0, FULL_SCALE);
    }
    return clamp((direct + this.#integral) / FULL_SCALE, 0, 1);
  }
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
