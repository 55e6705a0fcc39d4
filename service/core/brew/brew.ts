// The automatic brew, and what the brewer can do to it.
import { Refusal } from '../../api/errors.js';
import type { Mode, Schedule, Stage, State } from '../../api/types.js';
import type { Plan } from '../rig/plan.js';
import type { Ending } from '../safety/attendance.js';
import { formatTemperature } from '../units/temperature.js';
import type { Activity, Observation, Surroundings, TimerView } from './activity.js';
import { answerStep, checkAnswer } from './answers.js';
import { LOWEST_BOIL } from './arrival.js';
import { addTime, editSchedule } from './edits.js';
import { findStep, jump, stepBefore } from './jumps.js';
import type { Progress } from './progress.js';
import { otherRigText } from './prompts.js';
import { Runner } from './runner.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { answerSparge, switchSparge } from './sparge.js';
import { STAGE_NAMES, STEP_KINDS } from './step-kinds.js';
import { summaryOf } from './summary.js';
import { powerEvent } from './texts.js';
import { volumeText } from './volume.js';
import { planOf, priming, stepPumps } from './wants.js';

const EXTENSIBLE = new Set(
  Object.values(STEP_KINDS).flatMap(({ stage, extend }) => (extend ? [STAGE_NAMES[stage].toLowerCase()] : [])),
);
/** This near the strike temperature, the ramp has shown all that it will of the volume. */
const RAMP_NEARLY_OVER = 2;

export class Brew implements Activity {
  readonly runner: Runner;
  /** The brewer chose to discard it. */
  discarded = false;
  /** What the strike water's ramp showed of its volume. */
  #strikeLitres: number | null = null;

  constructor(
    readonly progress: Progress,
    readonly world: Surroundings,
  ) {
    this.runner = new Runner(progress, world);
  }

  get stage(): Stage {
    return this.runner.step.stage;
  }

  get mode(): Mode {
    return this.runner.finished ? 'idle' : 'auto';
  }

  get session(): State['session'] {
    return this.runner.finished ? null : { id: this.progress.id, name: this.progress.schedule.name };
  }

  elapse(ms: number): void {
    this.runner.elapse(ms);
  }

  observe(observation: Observation): void {
    this.#judgeVolume(observation);
    this.runner.observe(observation);
  }

  /** Stands until the malt is in. */
  get volumeWarning(): string | null {
    const planned = this.progress.schedule.water?.mashLitres;
    if (this.runner.step.kind.part !== 'preMash' || !planned || this.#strikeLitres === null) return null;
    return volumeText(this.world, this.#strikeLitres, planned);
  }

  plan(): Plan {
    return planOf(this.runner);
  }

  ending(): Ending {
    const { timerRuns, step } = this.runner;
    return timerRuns && this.progress.elapsedMs < (step.timerMs ?? 0) ? 'timer' : 'brew';
  }

  attended(): void {
    this.runner.ledger.change({ mayBeDrained: false, keepWarm: this.progress.keepWarm && !this.runner.keepsWarm });
  }

  turnDownBoil(): void {
    if (this.#mayFoam) this.runner.ledger.change({ boilTurnedDown: true });
  }

  msToNextChange(): number {
    const { step, timerRuns } = this.runner;
    if (!timerRuns || step.timerMs === null) return Infinity;
    if (step.kind.pumping === 'bursts') return priming(this.runner).forMs;
    return step.timerMs > this.progress.elapsedMs ? step.timerMs - this.progress.elapsedMs : Infinity;
  }

  timer(): TimerView | null {
    const { step, phase, timing, halted } = this.runner;
    const { timerMs } = step;
    const { elapsedMs } = this.progress;
    if (timerMs === null) return null;
    const view = (state: TimerView['state']): TimerView => ({ state, elapsedMs, totalMs: timerMs });
    if (!timing && (phase === 'waiting' || phase === 'asking')) return view('waiting');
    if (halted || (phase === 'held' && !this.world.heatAllowed)) return view('paused');
    if (phase === 'reheating') return view('waiting');
    return view(elapsedMs >= timerMs ? 'overtime' : 'running');
  }

  summary(): string {
    return summaryOf(this.runner);
  }

  confirm(promptId?: string, choice?: string): { prompt: string; choice: string } {
    const { runner } = this;
    const { prompt } = runner;
    if (!prompt)
      throw new Refusal('wrong-state', `No prompt is open, so there is nothing to answer. ${this.summary()}.`);
    const answer = checkAnswer(prompt, promptId, choice);
    if (runner.interrupted) this.#answerResume(answer);
    else if (this.progress.spargeHeat === 'asking') answerSparge(runner, answer === 'yes');
    else answerStep(runner, prompt.id, answer);
    return { prompt: prompt.id, choice: answer };
  }

  /** After `stop` or a power cut. */
  interrupt(): void {
    if (this.runner.interrupted) return;
    this.runner.ledger.move({ to: 'interrupt' });
    this.runner.loseHeat();
    this.runner.announcePrompt();
  }

  pause(holds: boolean): void {
    const { ledger, pause, reading } = this.#steerable();
    if (pause?.holds !== holds) ledger.move({ to: 'pause', holds, at: reading });
  }

  resume(): void {
    const runner = this.#steerable();
    if (!runner.paused) throw new Refusal('wrong-state', 'The brew is not paused, so there is nothing to resume.');
    runner.ledger.move({ to: 'unpause' });
    if (runner.step.kind.minded) runner.loseHeat();
  }

  skip(): void {
    const runner = this.#steerable();
    if (runner.step.mustAnswer) {
      throw new Refusal(
        'wrong-state',
        `The ${runner.step.prompt} prompt cannot be skipped, because heat follows it.`,
        'Answer it with brew/confirm.',
      );
    }
    if (runner.step.kind.until === 'boiling') this.#requireUnpaused('A paused boil is heated');
    this.#noteBoilByHand();
    runner.next();
  }

  back(): void {
    jump(this.#steerable(), stepBefore(this.runner), 'back');
  }

  goto(key: string): void {
    jump(this.#steerable(), findStep(this.runner, key), 'goto');
  }

  /** Edits are taken while the `resume` prompt is open too, as they switch nothing on. */
  edit(schedule: Schedule): void {
    editSchedule(this.runner, schedule);
  }

  addTime(minutes: number): void {
    addTime(this.runner, minutes);
  }

  extend(on: boolean): void {
    const { step, title, ledger, additions } = this.#steerable();
    if (!step.kind.extend)
      throw new Refusal(
        'wrong-state',
        `${title} cannot be extended. Only these can be extended: ${[...EXTENSIBLE].join(', ')}.`,
      );
    ledger.change({ extended: on });
    if (on && this.runner.timing) additions.forgetEndWarnings(step.key);
  }

  /** Stops waiting for the temperature. */
  startTimer(): void {
    const runner = this.#steerable();
    if (runner.phase === 'asking' || runner.timing) {
      throw new Refusal(
        'wrong-state',
        'The brew is not waiting for a temperature. Answer its prompt, or let its timer run.',
      );
    }
    this.#requireUnpaused('No timer runs during a pause');
    this.#noteBoilByHand();
    runner.arrive();
  }

  setTarget(temperature: number): void {
    const { step, title, unit, ledger, phase } = this.#steerable();
    const shown = (value: number): string => formatTemperature(value, unit);
    if (step.target === null)
      throw new Refusal('wrong-state', `${title} has no target to change. Wait for a step that heats or cools.`);
    const mashes = step.kind.part === 'mash' || step.focus.viaPath;
    if (mashes && temperature > SCHEDULE_LIMITS.hottestRest) {
      throw new Refusal(
        'invalid',
        `A mash goes up to ${shown(SCHEDULE_LIMITS.hottestRest)}, not ${shown(temperature)}.`,
        'For Fahrenheit send text such as "152F".',
      );
    }
    if (step.kind.sealed && temperature > step.target) {
      throw new Refusal(
        'wrong-state',
        `Nothing heats a souring kettle above ${shown(step.target)} until it has been unsealed. To sour warmer, edit the step.`,
        'brew/edit/sour.temperature does that.',
      );
    }
    const planned = phase === 'asking' ? (step.askingTarget ?? step.target) : step.target;
    if (temperature !== (this.progress.target ?? planned)) ledger.change({ target: temperature });
  }

  setPower(percent: number | null): void {
    const { step, title, ledger } = this.runner;
    if (percent === (this.progress.power?.percent ?? null)) return;
    if (percent !== null && step.heat === 'off') {
      throw new Refusal(
        'wrong-state',
        `${title} has no power to limit, and a limit would end with it. Set it in a step that heats, or set the most mash power.`,
        'That is the setting mash.maxPower.',
      );
    }
    ledger.change({ power: percent === null ? null : { percent, againstFoam: this.#mayFoam } });
    this.world.emit(powerEvent(percent));
  }

  setSparge(on: boolean): void {
    switchSparge(on || this.runner.step.kind.heatsSparge ? this.#steerable() : this.runner, on);
  }

  setPump(on: boolean): void {
    if (on && this.#steerable().stopped) this.#requireUnpaused('The pump stays off during a pause');
    const { step, ledger } = this.runner;
    const overridesRests =
      on && step.kind.pumping === 'rests' && this.world.settings.pump.rest > 0 && this.progress.pump !== false;
    const asPlanned = on === stepPumps(this.runner) && step.kind.pumping !== 'bursts' && !overridesRests;
    ledger.change({ pump: asPlanned ? null : on });
  }

  /** Moves the end of a delay that follows a time of day. */
  setDelayRemaining(ms: number): void {
    this.runner.ledger.drift({ delayMs: this.progress.elapsedMs + Math.max(1, ms) });
    this.runner.recompile();
  }

  /** Foam rises before the reading says that it boils. */
  get #mayFoam(): boolean {
    const { step, phase, reading } = this.runner;
    return step.heat === 'boil' && (phase !== 'waiting' || Number(reading) > LOWEST_BOIL);
  }

  #steerable(): Runner {
    if (!this.runner.interrupted) return this.runner;
    throw new Refusal(
      'wrong-state',
      'The brew was interrupted. Answer the resume prompt first.',
      'Send brew/confirm with resume or discard.',
    );
  }

  #requireUnpaused(reason: string): void {
    if (this.runner.paused) throw new Refusal('wrong-state', `${reason}, so end the pause.`, 'Send brew/resume first.');
  }

  #answerResume(answer: string): void {
    this.discarded = answer === 'discard';
    if (this.discarded) return;
    const { rig } = this.progress;
    if (rig !== this.world.rig.name) throw new Refusal('wrong-state', otherRigText(rig, this.world.rig));
    this.runner.ledger.move({ to: 'carry-on' });
    this.runner.announcePrompt();
  }

  /** A brewer who starts the boil by hand this hot has seen it boil. */
  #noteBoilByHand(): void {
    const { reading, boils, boilsAt } = this.runner;
    if (boils && !this.runner.timing && reading !== null && reading > LOWEST_BOIL && reading < boilsAt) {
      this.runner.ledger.change({ boilsAt: reading });
    }
  }

  #judgeVolume({ reading }: Observation): void {
    const { step, target } = this.runner;
    const { rig } = this.world;
    const heatsStrike = step.kind.part === 'preMash' && step.kind.until === 'reached';
    // A tank that heats the mash takes its own share of the heat.
    if (!heatsStrike || rig.sparge === rig.mash.vessel) return;
    if (Number(reading) >= Number(target) - RAMP_NEARLY_OVER) this.#strikeLitres ??= this.world.litres();
  }
}
