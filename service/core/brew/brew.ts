// The automatic brew: what the brewer can do to it, and what it asks of the kettle.
import { Refusal, quote } from '../../api/errors.js';
import type { Mode, Prompt, Stage, State } from '../../api/types.js';
import { formatTemperature } from '../units/temperature.js';
import type { Activity, Observation, Plan, Surroundings, TimerView } from './activity.js';
import { LOWEST_BOIL, OFF_THE_BOIL } from './arrival.js';
import type { Progress } from './progress.js';
import { Runner } from './runner.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { tooHotText } from './texts.js';

const EXTENSIBLE: Stage[] = ['rest', 'mash-out', 'boil', 'hop-stand', 'whirlpool'];
const PUMP_RESTS: Stage[] = ['rest', 'mash-out'];
/** A double tap on the prompt before must not answer these. */
const NAMED_ANSWER = ['resume', 'sparge-water'];
/** Heat would follow these without anyone having said that there is water. */
const UNSKIPPABLE = ['water', 'sparge-water'];

export class Brew implements Activity {
  readonly runner: Runner;
  /** The brewer chose to discard it. */
  discarded = false;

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
    return this.stage === 'done' ? 'idle' : 'auto';
  }

  get session(): State['session'] {
    return this.stage === 'done' ? null : { id: this.progress.id, name: this.progress.schedule.name };
  }

  elapse(ms: number): void {
    this.runner.elapse(ms);
  }

  observe(observation: Observation): void {
    this.runner.observe(observation);
  }

  plan(): Plan {
    const { runner, progress } = this;
    const { settings, fitted } = this.world;
    const { step } = runner;
    const stopped = progress.interrupted || (progress.paused && step.stage !== 'boil');
    const asksFirst = progress.promptOpen && step.stage === 'whirlpool';
    const pump = step.stage === 'prime' ? this.#priming().on : step.pump && !asksFirst;
    const rests = runner.timerRuns && progress.pump === null && PUMP_RESTS.includes(step.stage);
    return {
      role: step.role,
      target: runner.target,
      heat: stopped ? 'off' : this.#heat(),
      elements: settings.elements[step.elements],
      pump: !stopped && (progress.pump ?? pump),
      pumpRequired: fitted.pump && step.pump && settings.pump.requiredForHeat,
      pumpRestMs: rests ? progress.elapsedMs : null,
      sparge: !stopped && step.sparge,
    };
  }

  msToNextChange(): number {
    const { step, timerRuns } = this.runner;
    if (!timerRuns || step.timerMs === null) return Infinity;
    if (step.stage === 'prime') return this.#priming().forMs;
    return step.timerMs > this.progress.elapsedMs ? step.timerMs - this.progress.elapsedMs : Infinity;
  }

  timer(): TimerView | null {
    const { timerMs } = this.runner.step;
    const { timer, elapsedMs } = this.progress;
    if (timerMs === null) return null;
    const view = (state: TimerView['state']): TimerView => ({ state, elapsedMs, totalMs: timerMs });
    if (timer === 'waiting') return view('waiting');
    if (this.runner.halted || (timer === 'held' && !this.world.heatAllowed)) return view('paused');
    if (timer === 'reheating') return view('waiting');
    return view(elapsedMs >= timerMs ? 'overtime' : 'running');
  }

  summary(): string {
    const doing = this.#doing();
    return doing ? `${this.runner.title}: ${doing}` : this.runner.title;
  }

  confirm(promptId?: string, choice?: string): { prompt: string; choice: string } {
    const prompt = this.runner.prompt;
    if (!prompt) throw new Refusal('wrong-state', `No prompt is open: the brew is at ${this.stage}.`);
    const answer = checkAnswer(prompt, promptId, choice);
    if (prompt.id === 'resume') this.#answerResume(answer);
    else this.#answerStep(prompt, answer);
    return { prompt: prompt.id, choice: answer };
  }

  /** After `stop` or a power cut. */
  interrupt(): void {
    if (this.progress.interrupted) return;
    this.progress.interrupted = true;
    this.runner.loseHeat();
    this.runner.announcePrompt();
  }

  pause(): void {
    this.#requireUninterrupted();
    this.progress.paused = true;
  }

  resume(): void {
    this.#requireUninterrupted();
    if (!this.progress.paused)
      throw new Refusal('wrong-state', 'The brew is not paused, so there is nothing to resume.');
    this.progress.paused = false;
  }

  skip(): void {
    this.#requireUninterrupted();
    const prompt = this.runner.prompt;
    if (prompt && UNSKIPPABLE.includes(prompt.id)) {
      throw new Refusal('wrong-state', `The ${prompt.id} prompt cannot be skipped. Answer it with brew/confirm.`);
    }
    if (this.stage === 'to-boil') this.#requireUnpaused('A paused boil is heated');
    this.#noteBoilByHand();
    this.runner.next();
  }

  extend(on: boolean): void {
    this.#requireUninterrupted();
    if (!EXTENSIBLE.includes(this.stage) || this.runner.step.timerMs === null) {
      throw new Refusal(
        'wrong-state',
        `The brew is at ${this.stage}, and only these can be extended: ${EXTENSIBLE.join(', ')}.`,
      );
    }
    this.progress.extended = on;
  }

  /** Stops waiting for the temperature. */
  startTimer(): void {
    this.#requireUninterrupted();
    if (this.progress.promptOpen || this.progress.timer === 'running') {
      throw new Refusal(
        'wrong-state',
        'The brew is not waiting for a temperature. Answer its prompt, or let its timer run.',
      );
    }
    this.#requireUnpaused('No timer runs during a pause');
    this.#noteBoilByHand();
    this.runner.arrive();
  }

  setTarget(temperature: number): void {
    this.#requireUninterrupted();
    const { step } = this.runner;
    if (step.target === null) {
      throw new Refusal(
        'wrong-state',
        `There is no target to change at ${step.stage}. Wait for a stage that heats or cools.`,
      );
    }
    if (step.role === 'mash' && temperature > SCHEDULE_LIMITS.hottestRest) {
      const [most, asked] = [SCHEDULE_LIMITS.hottestRest, temperature].map((value) =>
        formatTemperature(value, this.runner.unit),
      );
      throw new Refusal('invalid', `A mash goes up to ${most}, not ${asked}. For Fahrenheit send text such as "152F".`);
    }
    this.progress.target = temperature;
  }

  setPump(on: boolean): void {
    if (on) this.#requireUninterrupted();
    if (on && this.stage !== 'boil') this.#requireUnpaused('The pump stays off during a pause');
    const undoesOverride = on && this.progress.pump === false && this.runner.step.pump;
    this.progress.pump = undoesOverride ? null : on;
  }

  /** Moves the end of a delay that follows a time of day. */
  setDelayRemaining(ms: number): void {
    this.progress.delayMs = this.progress.elapsedMs + Math.max(1, ms);
    this.runner.recompile();
  }

  #requireUninterrupted(): void {
    if (!this.progress.interrupted) return;
    throw new Refusal(
      'wrong-state',
      'The brew was interrupted. Answer the resume prompt first: brew/confirm with resume or discard.',
    );
  }

  #requireUnpaused(reason: string): void {
    if (this.progress.paused) throw new Refusal('wrong-state', `${reason}. Send brew/resume first.`);
  }

  #answerResume(answer: string): void {
    this.discarded = answer === 'discard';
    if (this.discarded) return;
    this.progress.interrupted = false;
    this.runner.announcePrompt();
  }

  #answerStep({ id }: Prompt, answer: string): void {
    const { progress, runner } = this;
    progress.promptOpen = false;
    if (id === 'sparge-water') progress.spargeWater = answer === 'yes';
    if (id === 'iodine') progress.iodineExtended = answer === 'extend';
    runner.recompile();
    if (answer !== 'start') runner.next();
    else if (runner.step.until === null) runner.arrive();
  }

  /** A brewer who starts the boil by hand this hot has seen it boil. */
  #noteBoilByHand(): void {
    const { reading, boils, boilsAt } = this.runner;
    if (boils && this.progress.timer !== 'running' && reading !== null && reading > LOWEST_BOIL && reading < boilsAt) {
      this.progress.boilsAt = reading;
    }
  }

  #heat(): Plan['heat'] {
    const { step, boils, boilsAt, reading } = this.runner;
    if (!boils) return step.heat === 'off' ? 'off' : 'hold';
    const under = this.progress.timer === 'waiting' || this.progress.timer === 'reheating';
    return under || (reading !== null && reading < boilsAt - OFF_THE_BOIL) ? 1 : 'boil';
  }

  #priming(): { on: boolean; forMs: number } {
    const { onMs, offMs } = this.world.settings.pump.prime;
    const phase = this.progress.elapsedMs % (onMs + offMs);
    return phase < onMs ? { on: true, forMs: onMs - phase } : { on: false, forMs: onMs + offMs - phase };
  }

  #doing(): string {
    const { runner, progress } = this;
    const { step, target, unit } = runner;
    if (progress.interrupted) return 'interrupted';
    if (progress.paused) return 'paused';
    if (progress.promptOpen) return 'waiting for you';
    if (target === null) return '';
    const shown = formatTemperature(target, unit);
    if (step.until === 'fallen') return `down to ${shown}`;
    if (!this.world.heatAllowed) return 'heat is held off';
    if (runner.tooHot) return tooHotText(target, unit).replace('Too', 'too');
    if (progress.timer === 'reheating') return `reheating to ${shown}`;
    if (progress.timer === 'waiting' && progress.settledMs < step.settleMs) return 'letting the malt settle';
    if (step.heat === 'boil' && !runner.boils) return `holding ${shown}; raise the target to boil`;
    if (progress.timer === 'waiting') return `heating to ${shown}`;
    if (this.timer()?.state === 'overtime') return 'extended; skip to go on';
    return runner.boils ? 'boiling' : `holding ${shown}`;
  }
}

function checkAnswer({ id, choices }: Prompt, promptId?: string, choice?: string): string {
  const offered = choices.join(' or ');
  if (promptId !== undefined && promptId !== id) {
    throw new Refusal('wrong-state', `The open prompt is ${id}, not ${quote(promptId)}. Answer it with ${offered}.`);
  }
  if (promptId === undefined && choice === undefined && NAMED_ANSWER.includes(id)) {
    throw new Refusal(
      'invalid',
      `The ${id} prompt needs its name or a choice, so that a double tap cannot answer it: send ${offered}.`,
    );
  }
  const answer = choices.find((offer) => choice === undefined || offer === choice);
  if (answer === undefined)
    throw new Refusal('invalid', `The ${id} prompt has no choice ${quote(choice)}. Send ${offered}.`);
  return answer;
}
