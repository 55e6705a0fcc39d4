// Walks a brew's steps as time passes and readings come in. What the brewer can do to it is in brew.ts.
import type { Prompt } from '../../api/types.js';
import { formatMinutes } from '../units/duration.js';
import type { Unit } from '../units/temperature.js';
import type { Observation, Surroundings } from './activity.js';
import { Additions, WARNING_MS } from './additions.js';
import { BoilWatch, OFF_THE_BOIL, Steady } from './arrival.js';
import { STEP_START } from './progress.js';
import type { Progress } from './progress.js';
import { compileSteps } from './steps.js';
import type { Step } from './steps.js';
import { STAGE_NAMES, boilEvent, promptFor, reachedEvent, tooHotText } from './texts.js';

/** Further above the target than this, malt would suffer, so the step waits. */
const TOO_HOT = 2;
/** A kettle that lost more than this while the heat was off is reheated before its timer runs on. */
const COOLED = 0.5;

export class Runner {
  readonly additions: Additions;
  steps: Step[] = [];
  index: number;
  tooHot = false;
  #steady = new Steady();
  #steadilyHot = new Steady();
  #boilWatch = new BoilWatch();

  constructor(
    readonly progress: Progress,
    readonly world: Surroundings,
  ) {
    this.additions = new Additions(progress, world);
    this.recompile();
    this.index = this.steps.findIndex(({ key }) => key === progress.step);
    if (this.index < 0) throw new Error(`The stored brew is at a step that its schedule lacks: ${progress.step}`);
  }

  /** Takes up changed settings or choices. */
  recompile(): void {
    this.steps = compileSteps(this.progress.schedule, this.world, this.progress);
  }

  get step(): Step {
    return this.steps[this.index] as Step;
  }

  get unit(): Unit {
    return this.world.settings.display.unit;
  }

  get reading(): number | null {
    return this.world.reading(this.step.role);
  }

  /** The reading that counts as boiling: the plateau if one was found, else the setting or the brewer's higher target. */
  get boilsAt(): number {
    const { temperature } = this.world.settings.boil;
    const raised = this.step.heat === 'boil' ? (this.progress.target ?? 0) : 0;
    return Math.min(this.progress.boilsAt ?? Infinity, Math.max(temperature, raised));
  }

  get target(): number | null {
    const target = this.progress.target ?? this.step.target;
    // Holding the boiling point would be a boil at full power.
    return target !== null && this.step.heat === 'hold' ? Math.min(target, this.boilsAt - OFF_THE_BOIL) : target;
  }

  /** Whether this step boils. A target set below the boiling point makes it hold that instead. */
  get boils(): boolean {
    return this.step.heat === 'boil' && (this.progress.target ?? Infinity) >= this.boilsAt;
  }

  get halted(): boolean {
    return this.progress.paused || this.progress.interrupted;
  }

  get timerRuns(): boolean {
    return this.progress.timer === 'running' && !this.halted;
  }

  /** Which of its stage's steps this is: rest 2 of 3. */
  get place(): { number: number; of: number } {
    const alike = (step: Step): boolean =>
      step.stage === this.step.stage && step.enabled && !step.continues && step.key !== 'iodine-extension';
    const count = (steps: Step[]): number => Math.max(1, steps.filter(alike).length);
    return { number: count(this.steps.slice(0, this.index + 1)), of: count(this.steps) };
  }

  get title(): string {
    const { number, of } = this.place;
    return STAGE_NAMES[this.step.stage] + (of > 1 ? ` ${number} of ${of}` : '');
  }

  get prompt(): Prompt | null {
    const id = this.progress.interrupted ? 'resume' : this.progress.promptOpen ? this.step.prompt : null;
    return id && promptFor(id, this.target, this.unit);
  }

  announcePrompt(): void {
    const { prompt } = this;
    if (prompt) this.world.emit({ type: 'prompt', ...prompt });
  }

  /** Starts the step at `index`. */
  begin(): void {
    const { step, progress } = this;
    Object.assign(progress, STEP_START, {
      step: step.key,
      promptOpen: step.prompt !== null,
      extended: step.key === 'iodine-extension',
    });
    [this.#steady, this.#steadilyHot, this.#boilWatch, this.tooHot] = [
      new Steady(),
      new Steady(),
      new BoilWatch(),
      false,
    ];
    if (!step.continues) this.world.emit({ type: 'stage', stage: step.stage, text: `${this.title}.` });
    this.additions.beginStep(step.key);
    this.announcePrompt();
    if (step.stage === 'done') {
      progress.paused = false;
      this.world.emit({ type: 'done', text: `${progress.schedule.name} is done.` });
    } else if (step.stage === 'iodine') {
      // Its timer limits the wait for an answer, so it runs while the prompt is open.
      progress.timer = 'running';
    } else if (step.prompt === null && step.until === null) {
      this.arrive();
    }
  }

  next(): void {
    do {
      this.additions.endStep(this.step.key);
      this.index += 1;
    } while (!this.#isNeeded(this.step));
    this.begin();
  }

  /** The wait for a temperature is over: the timer starts or, with none, the step ends. */
  arrive(): void {
    const { step, progress } = this;
    this.tooHot = false;
    if (step.timerMs === null) return this.next();
    progress.timer = 'running';
    const left = formatMinutes(Math.max(0, step.timerMs - progress.elapsedMs) / 1000);
    if (step.stage !== 'prime')
      this.world.emit({ type: 'timer', stage: step.stage, state: 'started', text: `${this.title}: ${left} to go.` });
    this.additions.follow(step.key, step.timerMs - progress.elapsedMs);
  }

  /** Marks a running timer as one that may need a reheat first. */
  loseHeat(): void {
    if (this.progress.timer === 'running' && this.step.heat !== 'off' && !this.progress.promptOpen)
      this.progress.timer = 'held';
  }

  elapse(ms: number): void {
    const { step, progress } = this;
    // Hops steep whether or not there is heat, so an alarm does not hold a stand.
    if (!this.world.heatAllowed && step.stage !== 'hop-stand') this.loseHeat();
    if (this.halted) return;
    progress.settledMs = Math.min(step.settleMs, progress.settledMs + ms);
    if (progress.timer === 'held') this.#judgeHeld();
    if (progress.timer !== 'running' || step.timerMs === null) return;
    const endedBefore = progress.elapsedMs >= step.timerMs;
    progress.elapsedMs += ms;
    this.additions.follow(step.key, step.timerMs - progress.elapsedMs);
    if (step.timerMs - progress.elapsedMs <= WARNING_MS && !progress.extended) this.#warnOfNextStep();
    if (progress.elapsedMs < step.timerMs) return;
    if (!endedBefore && step.stage !== 'prime') {
      this.world.emit({ type: 'timer', stage: step.stage, state: 'ended', text: `${this.title}: time is up.` });
    }
    if (progress.extended) return;
    this.next();
    this.elapse(0);
  }

  observe(observation: Observation): void {
    const { step, progress } = this;
    // A paused boil is still heated, and may still find its plateau.
    if (progress.interrupted || (progress.paused && step.stage !== 'boil')) return;
    // The wort may cool to a stand's start by itself while the chill prompt is open.
    if (progress.promptOpen && step.stage !== 'chill') return;
    if (progress.settledMs < step.settleMs && progress.timer === 'waiting') return;
    if (this.boils) this.#watchBoil(observation);
    else if (step.until === 'fallen') this.#watchFall(observation);
    else if (progress.timer === 'reheating' || (progress.timer === 'waiting' && step.until === 'reached'))
      this.#watchTarget(observation);
  }

  #judgeHeld(): void {
    const { reading } = this;
    if (reading === null || !this.world.heatAllowed) return;
    const enough = this.boils
      ? this.boilsAt - OFF_THE_BOIL
      : Number(this.target) - Math.max(COOLED, this.world.settings.control.tolerance);
    this.progress.timer = reading >= enough ? 'running' : 'reheating';
  }

  #watchTarget(observation: Observation): void {
    const { reading } = observation;
    const target = Number(this.target);
    const hot = reading !== null && this.progress.timer === 'waiting' && reading > target + TOO_HOT;
    const wasTooHot = this.tooHot;
    this.tooHot = this.#steadilyHot.update(hot, observation) || wasTooHot;
    if (reading !== null && reading < target) this.tooHot = false;
    if (this.tooHot && !wasTooHot)
      this.world.emit({ type: 'warning', id: 'too-hot', text: tooHotText(target, this.unit) });
    const there = reading !== null && !hot && reading >= target - this.world.settings.control.tolerance - 1e-9;
    if (this.#steady.update(there, observation)) this.#reach(target);
  }

  #watchFall(observation: Observation): void {
    this.#warnIfNear(observation, Number(this.target));
    if (this.#steady.update((observation.reading ?? Infinity) <= Number(this.target), observation))
      this.#reach(Number(this.target));
  }

  #reach(target: number): void {
    this.world.emit(reachedEvent(this.step.stage, target, this.unit));
    this.arrive();
  }

  #watchBoil(observation: Observation): void {
    const { progress, step } = this;
    const waiting = progress.timer === 'waiting' || progress.timer === 'reheating';
    if (progress.timer === 'waiting') this.#warnIfNear(observation, this.boilsAt);
    const { detect } = this.world.settings.boil;
    if (progress.timer === 'waiting' && detect && this.#boilWatch.plateauIsNear) this.#warnOfNextStep();
    // A boil that was started by hand may have had further to go.
    if (progress.boilsAt !== null) progress.boilsAt = Math.max(progress.boilsAt, Number(observation.reading) - COOLED);
    // A plateau is an average, which a reading may never quite reach again.
    const margin = progress.boilsAt === null ? 0 : COOLED;
    const found = this.#boilWatch.update(observation, this.boilsAt - margin, detect);
    const newPlateau =
      found !== null && found.plateau && found.temperature < this.boilsAt - (waiting ? 0 : OFF_THE_BOIL);
    if (found === null || !(waiting || newPlateau)) return;
    if (newPlateau) progress.boilsAt = found.temperature;
    this.world.emit(boilEvent(step.stage, found, this.unit));
    if (waiting) this.arrive();
  }

  #warnIfNear({ reading, slope }: Observation, goal: number): void {
    const msAway = reading === null ? NaN : ((goal - reading) / slope) * 1000;
    if (msAway > 0 && msAway <= WARNING_MS) this.#warnOfNextStep();
  }

  #warnOfNextStep(): void {
    const next = this.steps.find((step, index) => index > this.index && this.#isNeeded(step)) as Step;
    this.additions.approach(next.key, next.timerMs);
  }

  #isNeeded({ enabled, stage, target }: Step): boolean {
    return enabled && !(stage === 'chill' && (this.world.reading('cool') ?? Infinity) <= Number(target));
  }
}
