// From the raw edges of four buttons to presses.
import { KEYS } from '../../api/types.js';
import type { Key } from '../../api/types.js';
import { stops } from './panel.js';
import type { Press } from './screen.js';

export const KEY_TIMES = {
  /** Longer than the 25 ms at which the buttons are read, so that two readings have to agree. */
  debounceMs: 35,
  longMs: 1000,
  repeatAfterMs: 500,
  slowestRepeatMs: 250,
  fastestRepeatMs: 80,
  /** After this many repeats each is a long press, which moves ten steps, at the slowest pace. */
  repeatsBeforeTens: 25,
  /** A key that seems held for longer is stuck or wet. */
  mostRepeats: 150,
} as const;

export interface KeyPress extends Press {
  /** How long ago its first key went down. */
  heldMs: number;
  /** Not the first of a key that is being held. */
  repeat: boolean;
}

/** A short press or a chord counts on release, since until then it may still become something else. */
export class Keypad {
  readonly #settling = new Map<Key, NodeJS.Timeout>();
  readonly #down = new Set<Key>();
  /** Whether the keys that are down have had their effect. */
  #spent = false;
  #sinceMs = 0;
  #hold: NodeJS.Timeout | undefined;

  constructor(
    readonly onPress: (press: KeyPress) => void,
    readonly nowMs: () => number,
  ) {}

  edge(key: Key, down: boolean): void {
    clearTimeout(this.#settling.get(key));
    const settle = (): void => {
      if (down === this.#down.has(key)) return;
      clearTimeout(this.#hold);
      if (down) this.#pressed(key);
      else this.#released(key);
    };
    this.#settling.set(key, setTimeout(settle, KEY_TIMES.debounceMs));
  }

  close(): void {
    for (const timer of [...this.#settling.values(), this.#hold]) clearTimeout(timer);
  }

  #pressed(key: Key): void {
    this.#down.add(key);
    if (stops([...this.#down])) return this.#fire(false);
    if (this.#down.size > 1) return;
    [this.#spent, this.#sinceMs] = [false, this.nowMs()];
    this.#hold =
      key === 'up' || key === 'down'
        ? setTimeout(() => this.#repeat(0), KEY_TIMES.repeatAfterMs)
        : setTimeout(() => this.#fire(true), KEY_TIMES.longMs);
  }

  #released(key: Key): void {
    if (!this.#spent) this.#fire(false);
    this.#down.delete(key);
  }

  #repeat(count: number): void {
    const { slowestRepeatMs, fastestRepeatMs, repeatsBeforeTens, mostRepeats } = KEY_TIMES;
    const tens = count >= repeatsBeforeTens;
    const waitMs = tens ? slowestRepeatMs : Math.max(fastestRepeatMs, slowestRepeatMs * 0.85 ** count);
    if (count < mostRepeats) this.#hold = setTimeout(() => this.#repeat(count + 1), waitMs);
    this.#fire(tens, count > 0);
  }

  #fire(long: boolean, repeat = false): void {
    this.#spent = true;
    const keys = KEYS.filter((key) => this.#down.has(key));
    this.onPress({ keys, long, repeat, heldMs: this.nowMs() - this.#sinceMs });
  }
}
