// Walks a brew's steps as time passes. approach.ts says when a temperature is reached; brew.ts, what the brewer can do.
import type { Prompt } from '../../api/types.js';
import { formatMinutes } from '../units/duration.js';
import type { Unit } from '../units/temperature.js';
import type { Observation, Surroundings } from './activity.js';
import { Additions, WARNING_MS } from './additions.js';
import { Approach, COOLED } from './approach.js';
import type { Course } from './approach.js';
import { OFF_THE_BOIL } from './arrival.js';
import { BoilHeat } from './boil-heat.js';
import { Ledger, STEP_START } from './progress.js';
import type { Progress } from './progress.js';
import { underneath } from './standing.js';
import type { Phase } from './standing.js';
import { STAGE_NAMES } from './step-kinds.js';
import { compileSteps } from './steps.js';
import type { Step } from './steps.js';
import { promptFor } from './texts.js';

export class Runner implements Course {
  readonly ledger: Ledger;
  readonly additions: Additions;
  readonly boilHeat = new BoilHeat();
  steps: Step[] = [];
  index = 0;
  approach = new Approach(this);

  constructor(
    readonly progress: Progress,
    readonly world: Surroundings,
  ) {
    this.ledger = new Ledger(progress, () => world.noteChange());
    this.additions = new Additions(this.ledger, world);
    this.recompile();
    if (this.index < 0) throw new Error(`The stored brew is at a step that its schedule lacks: ${progress.step}`);
  }

  /** Takes up changed settings or choices. */
  recompile(): void {
    this.steps = compileSteps(this.progress, this.world);
    this.index = this.steps.findIndex(({ key }) => key === this.progress.step);
  }

  get step(): Step {
    return this.steps[this.index] as Step;
  }

  get finished(): boolean {
    return this.index === this.steps.length - 1;
  }

  get phase(): Phase {
    return underneath(this.progress.standing).phase;
  }

  get paused(): boolean {
    return underneath(this.progress.standing).is === 'paused';
  }

  get interrupted(): boolean {
    return this.progress.standing.is === 'interrupted';
  }

  get halted(): boolean {
    return this.progress.standing.is !== 'going';
  }

  /** Heat and pump are off, by an interruption or a pause. */
  get stopped(): boolean {
    return this.interrupted || (this.paused && !this.step.kind.heatsInPause);
  }

  /** The timer has started and is not waiting for heat, though a pause may hold it. */
  get timing(): boolean {
    return this.phase === 'timing' || (this.phase === 'asking' && this.step.kind.timer === 'limits-prompt');
  }

  get timerRuns(): boolean {
    return this.timing && !this.halted;
  }

  get unit(): Unit {
    return this.world.settings.display.unit;
  }

  get reading(): number | null {
    return this.world.reading(this.step.focus);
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

  /** A lost reading does not count as a fall. */
  get onTheBoil(): boolean {
    const started = this.phase === 'timing' || this.phase === 'held';
    return this.boils && started && (this.reading ?? Infinity) >= this.boilsAt - OFF_THE_BOIL;
  }

  /** The steps that are still to come, as far as can be told now. */
  ahead(): Step[] {
    return this.steps.filter((step, index) => index > this.index && step.enabled);
  }

  /** Which of its stage's steps this is: rest 2 of 3. */
  get place(): { number: number; of: number } {
    const alike = ({ stage, enabled, kind }: Step): boolean =>
      stage === this.step.stage && enabled && !kind.continues && !kind.uncounted;
    const count = (steps: Step[]): number => Math.max(1, steps.filter(alike).length);
    return { number: count(this.steps.slice(0, this.index + 1)), of: count(this.steps) };
  }

  get title(): string {
    const { number, of } = this.place;
    if (this.step.kind.heatsSparge) return this.step.kind.name;
    return STAGE_NAMES[this.step.stage] + (of > 1 ? ` ${number} of ${of}` : '');
  }

  get prompt(): Prompt | null {
    const id = this.interrupted ? 'resume' : this.phase === 'asking' ? this.step.kind.prompt : undefined;
    return id ? promptFor(id, this.target, this.unit) : null;
  }

  announcePrompt(): void {
    const { prompt } = this;
    if (prompt) this.world.emit({ type: 'prompt', ...prompt });
  }

  enter(phase: Phase): void {
    this.ledger.move({ to: 'phase', phase });
  }

  /** Starts the step at `index`. */
  begin(): void {
    const { step, ledger } = this;
    const { kind } = step;
    ledger.change({ ...STEP_START, step: step.key, extended: kind.extend === 'open' });
    if (step.heat !== 'boil') ledger.change({ boilTurnedDown: false });
    this.world.noteNewStep();
    this.enter(kind.prompt ? 'asking' : 'waiting');
    this.approach = new Approach(this);
    if (!kind.continues) this.world.emit({ type: 'stage', stage: step.stage, text: `${this.title}.` });
    this.additions.beginStep(step.key);
    this.announcePrompt();
    if (this.finished) {
      ledger.move({ to: 'unpause' });
      this.world.emit({ type: 'done', text: `${this.progress.schedule.name} is done.` });
    } else if (!kind.prompt && !kind.until) {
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
    this.approach.tooHot = false;
    if (this.phase === 'asking' && step.kind.endsUnasked) this.ledger.change({ mayBeDrained: true });
    if (step.timerMs === null) return this.next();
    this.enter('timing');
    this.#announceTimer('started', `${formatMinutes(Math.max(0, step.timerMs - progress.elapsedMs) / 1000)} to go`);
    this.additions.follow(step.key, step.timerMs - progress.elapsedMs);
  }

  /** Marks a running timer as one that may need a reheat first. */
  loseHeat(): void {
    if (this.phase === 'timing' && this.step.heat !== 'off' && !this.progress.mayBeDrained) this.enter('held');
  }

  elapse(ms: number): void {
    const { step, progress, ledger } = this;
    if (!this.world.heatAllowed && step.kind.timer !== 'ignores-alarms') this.loseHeat();
    this.boilHeat.elapse(ms, this.onTheBoil && this.reading !== null);
    if (this.halted) return;
    if (this.phase === 'waiting') ledger.drift({ waitedMs: progress.waitedMs + ms });
    if (this.phase === 'held') this.#judgeHeld();
    if (!this.timing || step.timerMs === null) return;
    const endedBefore = progress.elapsedMs >= step.timerMs;
    ledger.drift({ elapsedMs: progress.elapsedMs + ms });
    this.additions.follow(step.key, step.timerMs - progress.elapsedMs);
    if (step.timerMs - progress.elapsedMs <= WARNING_MS && !progress.extended) this.warnOfNextStep();
    if (progress.elapsedMs < step.timerMs) return;
    if (!endedBefore) this.#announceTimer('ended', 'time is up');
    if (progress.extended) return;
    this.next();
    this.elapse(0);
  }

  observe(observation: Observation): void {
    if (!this.interrupted) this.approach.mind(observation);
    // A paused boil is still heated, and may still find its plateau.
    if (!this.stopped) this.approach.observe(observation);
  }

  warnOfNextStep(): void {
    const next = this.ahead().find((step) => this.#isNeeded(step)) as Step;
    this.additions.approach(next.key, next.timerMs);
  }

  #announceTimer(state: 'started' | 'ended', words: string): void {
    const { stage, kind } = this.step;
    if (kind.timer !== 'quiet') this.world.emit({ type: 'timer', stage, state, text: `${this.title}: ${words}.` });
  }

  #judgeHeld(): void {
    const { reading } = this;
    if (reading === null || !this.world.heatAllowed) return;
    const enough = this.boils
      ? this.boilsAt - OFF_THE_BOIL
      : Number(this.target) - Math.max(COOLED, this.world.settings.control.tolerance);
    this.enter(reading >= enough ? 'timing' : 'reheating');
  }

  #isNeeded({ enabled, kind, focus, target }: Step): boolean {
    return enabled && !(kind.endsUnasked && (this.world.reading(focus) ?? Infinity) <= Number(target));
  }
}
