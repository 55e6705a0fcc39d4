import type { Demand } from '../rig/plan.js';

/** A splash of cold water on the foam is over well within this. */
const FULL_POWER_AFTER_MS = 180_000;

/** Chooses between `boil.power` and full power for wort that should be boiling. */
export class BoilHeat {
  #offTheBoilMs = Infinity;

  /** Whether it has been seen on the boil. */
  get boiled(): boolean {
    return this.#offTheBoilMs < Infinity;
  }

  elapse(ms: number, onTheBoil: boolean): void {
    this.#offTheBoilMs = onTheBoil ? 0 : this.#offTheBoilMs + ms;
  }

  /** `turnedDown` says that the brewer lowered `boil.power` in this boil, which makes it a ceiling. */
  demand(target: number, percent: number, onTheBoil: boolean, turnedDown: boolean): Demand {
    const gentle = onTheBoil || this.#offTheBoilMs < FULL_POWER_AFTER_MS || (turnedDown && this.boiled);
    return gentle ? { kind: 'power', target, share: percent / 100, boiling: true } : { kind: 'ramp', target };
  }
}
