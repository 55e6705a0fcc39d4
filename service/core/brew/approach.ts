// Watches the readings of one step, and tells the runner when its temperature has come.
import type { Unit } from '../units/temperature.js';
import type { Observation, Surroundings } from './activity.js';
import { WARNING_MS } from './additions.js';
import { BoilWatch, OFF_THE_BOIL, Steady } from './arrival.js';
import type { Ledger, Progress } from './progress.js';
import type { Phase } from './standing.js';
import type { Step } from './steps.js';
import { boilEvent, reachedEvent, tooHotText } from './texts.js';

/** Further above the target than this, malt would suffer, so the step waits. */
const TOO_HOT = 2;
/** A kettle that lost more than this while the heat was off is reheated before its timer runs on. */
export const COOLED = 0.5;

/** What an approach needs of the runner. */
export interface Course {
  readonly world: Surroundings;
  readonly ledger: Ledger;
  readonly progress: Progress;
  readonly step: Step;
  readonly phase: Phase;
  readonly unit: Unit;
  readonly target: number | null;
  readonly boils: boolean;
  readonly boilsAt: number;
  arrive(): void;
  warnOfNextStep(): void;
}

export class Approach {
  tooHot = false;
  readonly #steady = new Steady();
  readonly #steadilyHot = new Steady();
  readonly #boilWatch = new BoilWatch();

  constructor(readonly course: Course) {}

  get settling(): boolean {
    const { phase, progress, step } = this.course;
    return phase === 'waiting' && progress.waitedMs < step.settleMs;
  }

  observe(observation: Observation): void {
    const { phase, step, boils } = this.course;
    if ((phase === 'asking' && !step.kind.endsUnasked) || this.settling) return;
    if (boils) this.#watchBoil(observation);
    else if (step.kind.until === 'fallen') this.#watchFall(observation);
    else if (phase === 'reheating' || (phase === 'waiting' && step.kind.until === 'reached'))
      this.#watchTarget(observation);
  }

  #watchTarget(observation: Observation): void {
    const { world, phase, unit } = this.course;
    const { reading } = observation;
    const target = Number(this.course.target);
    const hot =
      reading !== null && phase === 'waiting' && !this.course.step.kind.heatsSparge && reading > target + TOO_HOT;
    const wasTooHot = this.tooHot;
    this.tooHot = this.#steadilyHot.update(hot, observation) || wasTooHot;
    if (reading !== null && reading < target) this.tooHot = false;
    if (this.tooHot && !wasTooHot) world.emit({ type: 'warning', id: 'too-hot', text: tooHotText(target, unit) });
    const there = reading !== null && !hot && reading >= target - world.settings.control.tolerance - 1e-9;
    if (this.#steady.update(there, observation)) this.#reach(target);
  }

  #watchFall(observation: Observation): void {
    const target = Number(this.course.target);
    this.#warnIfNear(observation, target);
    if (this.#steady.update((observation.reading ?? Infinity) <= target, observation)) this.#reach(target);
  }

  #reach(target: number): void {
    const { world, step, unit } = this.course;
    world.emit(reachedEvent(step.stage, target, unit));
    this.course.arrive();
  }

  #watchBoil(observation: Observation): void {
    const { course } = this;
    const { world, ledger, progress, phase } = course;
    const { detect } = world.settings.boil;
    const waiting = phase === 'waiting' || phase === 'reheating';
    if (phase === 'waiting') this.#warnIfNear(observation, course.boilsAt);
    if (phase === 'waiting' && detect && this.#boilWatch.plateauIsNear) course.warnOfNextStep();
    // A boil that was started by hand may have had further to go.
    if (progress.boilsAt !== null)
      ledger.drift({ boilsAt: Math.max(progress.boilsAt, Number(observation.reading) - COOLED) });
    // A plateau is an average, which a reading may never quite reach again.
    const margin = progress.boilsAt === null ? 0 : COOLED;
    const found = this.#boilWatch.update(observation, course.boilsAt - margin, detect);
    const newPlateau =
      found !== null && found.plateau && found.temperature < course.boilsAt - (waiting ? 0 : OFF_THE_BOIL);
    if (found === null || !(waiting || newPlateau)) return;
    if (newPlateau) ledger.change({ boilsAt: found.temperature });
    world.emit(boilEvent(course.step.stage, found, course.unit));
    if (waiting) course.arrive();
  }

  #warnIfNear({ reading, slope }: Observation, goal: number): void {
    const msAway = reading === null ? NaN : ((goal - reading) / slope) * 1000;
    if (msAway > 0 && msAway <= WARNING_MS) this.course.warnOfNextStep();
  }
}
