// Watches the readings of one step, and tells the runner when its temperature has come.
import { formatTemperature } from '../units/temperature.js';
import type { Unit } from '../units/temperature.js';
import type { Observation, Surroundings } from './activity.js';
import { WARNING_MS } from './additions.js';
import { BoilWatch, OFF_THE_BOIL, Steady } from './arrival.js';
import { BoilSoon } from './boil-soon.js';
import { GrainWait } from './grain-wait.js';
import type { Ledger, Progress } from './progress.js';
import type { Phase } from './standing.js';
import { GRAIN_SETTLES_MS } from './steps.js';
import type { Step } from './steps.js';
import { boilEvent, grainText, reachedEvent, tooHotText } from './texts.js';

/** Further above the target than this, malt would suffer, so the step waits. */
const TOO_HOT = 2;
/** A kettle that lost more than this while the heat was off is reheated before its timer runs on. */
export const COOLED = 0.5;

const OFF_TARGET = { degrees: 2, backWithin: 1.5, seconds: 120 };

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
  readonly cooling: boolean;
  readonly keepsWarm: boolean;
  readonly boilsAt: number;
  arrive(): void;
  warnOfNextStep(): void;
}

export class Approach {
  tooHot = false;
  /** The warning for a rest that has been far from its target, while it is. */
  offTarget: string | null = null;
  #offTargetSeconds = 0;
  #warmest = -Infinity;
  readonly #boilSoon = new BoilSoon();
  readonly #grainWait = new GrainWait();
  readonly #steady = new Steady();
  readonly #steadilyHot = new Steady();
  readonly #boilWatch = new BoilWatch();

  constructor(readonly course: Course) {}

  get settling(): boolean {
    const { phase, progress, step } = this.course;
    return phase === 'waiting' && progress.waitedMs < (progress.stirredIn ? GRAIN_SETTLES_MS : step.settleMs);
  }

  get soaking(): boolean {
    return this.course.phase === 'waiting' && this.#grainWait.soaking;
  }

  /** Also in a pause, when a rest is most likely to drift. */
  mind({ reading, seconds }: Observation): void {
    const { step, phase, target, unit, keepsWarm } = this.course;
    if (keepsWarm && reading !== null) this.#watchForMalt(reading, Number(target));
    if (!step.kind.minded || phase === 'asking' || phase === 'waiting' || reading === null || target === null) return;
    const off = Math.abs(reading - target) >= (this.offTarget ? OFF_TARGET.backWithin : OFF_TARGET.degrees);
    this.#offTargetSeconds = off ? this.#offTargetSeconds + seconds : 0;
    if (!off) this.offTarget = null;
    if (this.#offTargetSeconds < OFF_TARGET.seconds) return;
    const [side, advice] =
      reading > target ? ['above', 'Stir, or add cold water.'] : ['below', 'Check the heat, the flow and the probe.'];
    const gap = formatTemperature(OFF_TARGET.degrees, unit, true);
    this.offTarget ??= `The reading has been ${gap} or more ${side} the target for two minutes. ${advice}`;
  }

  observe(observation: Observation): void {
    const { phase, step, boils } = this.course;
    if ((phase === 'asking' && !step.kind.endsUnasked) || this.settling) return;
    if (boils) this.#watchBoil(observation);
    else if (this.course.cooling) this.#watchFall(observation);
    else if (phase === 'reheating' || (phase === 'waiting' && step.kind.until === 'reached'))
      this.#watchTarget(observation);
  }

  /** A fall is malt going in or water being drawn, and either ends the keeping warm for good. */
  #watchForMalt(reading: number, target: number): void {
    this.#warmest = Math.max(this.#warmest, reading);
    if (reading <= Math.min(this.#warmest, target) - COOLED) this.course.ledger.change({ keepWarm: false });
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
    if (this.tooHot && !wasTooHot) world.emit({ type: 'warning', id: 'too-hot', text: tooHotText(world, target) });
    const there = reading !== null && !hot && reading >= target - world.settings.control.tolerance - 1e-9;
    const arrived = this.#steady.update(there, observation);
    if (!this.course.step.focus.viaPath) return void (arrived && this.#reach(target));
    const { mash, control } = world.settings;
    const mayWait = phase === 'waiting' && mash.waitForGrain && control.method === 'model';
    const verdict = this.#grainWait.update(observation, arrived, mayWait);
    if (verdict === 'wait') return;
    if (verdict !== 'arrived')
      world.emit({ type: 'warning', id: verdict, text: grainText(verdict, Number(reading), unit) });
    if (verdict === 'grain-stalled') this.course.arrive();
    else this.#reach(target);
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
    if (phase === 'waiting')
      this.#boilSoon.update(world, course.step.stage, observation, course.boilsAt, this.#boilWatch.plateauIsNear);
    if (phase === 'waiting' && detect && this.#boilWatch.plateauIsNear) course.warnOfNextStep();
    // A boil that was started by hand may have had further to go.
    if (progress.boilsAt !== null)
      ledger.drift({ boilsAt: Math.max(progress.boilsAt, Number(observation.reading) - COOLED) });
    // A plateau is an average, which a reading may never quite reach again.
    const margin = progress.boilsAt === null ? 0 : COOLED;
    // A boil that has been turned down may be simmering, which is no new boiling point.
    const seen = waiting ? observation : { ...observation, mostPower: 1 };
    const found = this.#boilWatch.update(seen, course.boilsAt - margin, detect);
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
