// The automatic brew, and what the brewer can do to it.
import { Refusal, quote } from '../../api/errors.js';
import type { Mode, Prompt, Stage, State } from '../../api/types.js';
import type { Plan } from '../rig/plan.js';
import type { Ending } from '../safety/attendance.js';
import { formatTemperature } from '../units/temperature.js';
import type { Activity, Observation, Surroundings, TimerView } from './activity.js';
import { LOWEST_BOIL } from './arrival.js';
import type { Progress } from './progress.js';
import { Runner } from './runner.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { STEP_KINDS } from './step-kinds.js';
import { heldBackText, tooHotText } from './texts.js';
import { planOf, priming, stepPumps } from './wants.js';

const EXTENSIBLE = new Set(Object.values(STEP_KINDS).flatMap(({ stage, extend }) => (extend ? [stage] : [])));
/** A double tap on the prompt before must not answer these. */
const NAMED_ANSWER = ['resume', 'sparge-water'];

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
    return this.runner.finished ? 'idle' : 'auto';
  }

  get session(): State['session'] {
    return this.runner.finished ? null : { id: this.progress.id, name: this.progress.schedule.name };
  }

  elapse(ms: number): void {
    this.runner.elapse(ms);
  }

  observe(observation: Observation): void {
    this.runner.observe(observation);
  }

  plan(): Plan {
    return planOf(this.runner);
  }

  ending(): Ending {
    const { timerRuns, step } = this.runner;
    return timerRuns && this.progress.elapsedMs < (step.timerMs ?? 0) ? 'timer' : 'brew';
  }

  attended(): void {
    this.runner.ledger.change({ mayBeDrained: false });
  }

  turnDownBoil(): void {
    const { step, phase, reading, ledger } = this.runner;
    // Foam rises before the reading says that it boils.
    if (step.heat === 'boil' && (phase !== 'waiting' || Number(reading) > LOWEST_BOIL))
      ledger.change({ boilTurnedDown: true });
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
    if (this.runner.interrupted) return;
    this.runner.ledger.move({ to: 'interrupt' });
    this.runner.loseHeat();
    this.runner.announcePrompt();
  }

  pause(): void {
    this.#requireUninterrupted();
    this.runner.ledger.move({ to: 'pause' });
  }

  resume(): void {
    this.#requireUninterrupted();
    if (!this.runner.paused) throw new Refusal('wrong-state', 'The brew is not paused, so there is nothing to resume.');
    this.runner.ledger.move({ to: 'unpause' });
  }

  skip(): void {
    this.#requireUninterrupted();
    const prompt = this.runner.prompt;
    if (prompt && this.runner.step.mustAnswer) {
      throw new Refusal('wrong-state', `The ${prompt.id} prompt cannot be skipped. Answer it with brew/confirm.`);
    }
    if (this.runner.step.kind.until === 'boiling') this.#requireUnpaused('A paused boil is heated');
    this.#noteBoilByHand();
    this.runner.next();
  }

  extend(on: boolean): void {
    this.#requireUninterrupted();
    if (!this.runner.step.kind.extend) {
      throw new Refusal(
        'wrong-state',
        `The brew is at ${this.stage}, and only these can be extended: ${[...EXTENSIBLE].join(', ')}.`,
      );
    }
    this.runner.ledger.change({ extended: on });
  }

  /** Stops waiting for the temperature. */
  startTimer(): void {
    this.#requireUninterrupted();
    if (this.runner.phase === 'asking' || this.runner.timing) {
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
    if (step.kind.part === 'mash' && temperature > SCHEDULE_LIMITS.hottestRest) {
      const [most, asked] = [SCHEDULE_LIMITS.hottestRest, temperature].map((value) =>
        formatTemperature(value, this.runner.unit),
      );
      throw new Refusal('invalid', `A mash goes up to ${most}, not ${asked}. For Fahrenheit send text such as "152F".`);
    }
    if (temperature !== (this.progress.target ?? step.target)) this.runner.ledger.change({ target: temperature });
  }

  setPump(on: boolean): void {
    if (on) this.#requireUninterrupted();
    if (on && !this.runner.step.kind.heatsInPause) this.#requireUnpaused('The pump stays off during a pause');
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

  #requireUninterrupted(): void {
    if (!this.runner.interrupted) return;
    throw new Refusal(
      'wrong-state',
      'The brew was interrupted. Answer the resume prompt first: brew/confirm with resume or discard.',
    );
  }

  #requireUnpaused(reason: string): void {
    if (this.runner.paused) throw new Refusal('wrong-state', `${reason}. Send brew/resume first.`);
  }

  #answerResume(answer: string): void {
    this.discarded = answer === 'discard';
    if (this.discarded) return;
    this.runner.ledger.move({ to: 'carry-on' });
    this.runner.announcePrompt();
  }

  #answerStep({ id }: Prompt, answer: string): void {
    const { runner } = this;
    const { kind } = runner.step;
    if (id === 'water' && this.world.lowWater) {
      throw new Refusal(
        'wrong-state',
        'The float switch shows too little water. Fill up until it closes, then answer again.',
      );
    }
    if (id === 'sparge-water') runner.ledger.change({ spargeWater: answer === 'yes' });
    if (id === 'iodine') runner.ledger.change({ iodineExtended: answer === 'extend' });
    runner.recompile();
    if (!kind.startsOn?.includes(answer)) runner.next();
    else if (kind.until) runner.enter('waiting');
    else runner.arrive();
  }

  /** A brewer who starts the boil by hand this hot has seen it boil. */
  #noteBoilByHand(): void {
    const { reading, boils, boilsAt } = this.runner;
    if (boils && !this.runner.timing && reading !== null && reading > LOWEST_BOIL && reading < boilsAt) {
      this.runner.ledger.change({ boilsAt: reading });
    }
  }

  #doing(): string {
    const { runner } = this;
    const { step, target, unit, phase } = runner;
    if (runner.interrupted) return 'interrupted';
    if (runner.paused) return 'paused';
    if (phase === 'asking') return 'waiting for you';
    if (target === null) return '';
    const shown = formatTemperature(target, unit);
    if (step.kind.until === 'fallen') return `down to ${shown}`;
    if (!this.world.heatAllowed) return heldBackText(this.plan(), this.world);
    if (this.progress.mayBeDrained)
      return 'no heat until you press a key or mark the hops as added, as the kettle may have been drained';
    if (runner.approach.tooHot) return tooHotText(target, unit).replace('Too', 'too');
    if (phase === 'reheating') return `reheating to ${shown}`;
    if (runner.approach.soaking) return 'waiting for the grain to catch up';
    if (runner.approach.settling) return 'letting the malt settle';
    if (step.heat === 'boil' && !runner.boils) return `holding ${shown}; raise the target to boil`;
    if (phase === 'waiting') return `heating to ${shown}`;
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
