import type { State } from '../api/types.js';
import type { Activity, Observation } from './brew/activity.js';
import type { Manual } from './brew/manual.js';
import { Autotune } from './control/autotune.js';
import type { AutotuneOutcome } from './control/autotune.js';
import { demandsFor, spargeDemand } from './rig/plan.js';
import type { Demand, Plan } from './rig/plan.js';
import type { Ending } from './safety/attendance.js';
import type { Elements } from './settings/schema.js';
import { formatTemperature } from './units/temperature.js';

/** Autotune as an activity: it borrows manual mode's target, pump and elements, and hands back to it. */
export class Tuning implements Activity {
  readonly mode = 'autotune';
  readonly stage = 'autotune';
  percent = 0;
  outcome: AutotuneOutcome | null = null;
  readonly #autotune: Autotune;
  #duty = 0;

  constructor(
    readonly manual: Manual,
    readonly elements: Elements,
  ) {
    this.#autotune = new Autotune(manual.target, manual.world.settings.control);
  }

  get session(): State['session'] {
    return this.manual.session;
  }

  elapse(): void {
    // The tuner keeps its own time, tick by tick.
  }

  observe({ seconds, reading, delivered }: Observation): void {
    if (reading === null) return;
    const { duty, percent, outcome } = this.#autotune.update(seconds, reading, delivered);
    const progressed = Math.floor(percent / 10) > Math.floor(this.percent / 10);
    [this.#duty, this.percent, this.outcome] = [duty, percent, outcome ?? null];
    if (progressed && !outcome)
      this.manual.world.emit({ type: 'autotune', result: 'progress', text: `${this.summary()}.` });
  }

  plan(): Plan {
    const { world, target } = this.manual;
    const plan = this.manual.plan();
    const swing: Demand = { kind: 'power', target, share: this.#duty, boiling: false };
    const demands = demandsFor(world.rig, plan.focus.vessel, swing, spargeDemand(world.settings.sparge, false));
    return { ...plan, demands, elements: this.elements, pumpRestMs: null };
  }

  ending(): Ending {
    return 'brew';
  }

  msToNextChange(): number {
    return Infinity;
  }

  timer(): null {
    return null;
  }

  summary(): string {
    return `Autotune at ${formatTemperature(this.manual.target, this.manual.world.settings.display.unit)}: ${this.percent} % done`;
  }
}
