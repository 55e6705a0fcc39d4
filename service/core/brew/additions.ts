import { Refusal, quote } from '../../api/errors.js';
import type { Addition, Schedule } from '../../api/types.js';
import { describeIngredient, measuresOf } from '../units/measures.js';
import type { Surroundings } from './activity.js';
import { carryIds, cuesOf, listOf } from './cues.js';
import type { AdditionIds, Cue } from './cues.js';
import type { Ledger, Progress } from './progress.js';

export const WARNING_MS = 60_000;

type Mark = Progress['additions'][string];

const STATUS: Record<Mark, Addition['status']> = {
  soon: 'waiting',
  due: 'due',
  passed: 'due',
  added: 'added',
  assumed: 'added',
};

/** Announces each addition of a brew once, and keeps the record in its progress. */
export class Additions {
  #cues: Cue[] = [];
  /** It is asked for every second, and the record is replaced whenever it changes. */
  #listed: { cues: Cue[]; record: Progress['additions']; list: Addition[] } | null = null;
  readonly #ledger: Ledger;
  readonly #world: Surroundings;

  constructor(ledger: Ledger, world: Surroundings) {
    this.#ledger = ledger;
    this.#world = world;
  }

  recompile(): void {
    const { schedule, additionIds } = this.#ledger.progress;
    this.#cues = cuesOf(schedule, additionIds);
  }

  list(): Addition[] {
    if (this.#listed?.cues !== this.#cues || this.#listed.record !== this.#record) {
      const list = this.#cues.map(({ addition }) => ({ ...addition, status: this.#statusOf(addition.id) }));
      this.#listed = { cues: this.#cues, record: this.#record, list };
    }
    return this.#listed.list;
  }

  get anyDue(): boolean {
    return this.#cues.some(({ addition }) => this.#statusOf(addition.id) === 'due');
  }

  beginStep(step: string): void {
    for (const cue of this.#cues) if (cue.step === step && cue.remainingMs === null) this.#announce(cue, 'due');
  }

  /** Follows a step's timer. Additions at 0 minutes wait for the end of the step, which an extension puts off. */
  follow(step: string, remainingMs: number): void {
    const { extended } = this.#ledger.progress;
    for (const cue of this.#cues) {
      if (cue.step !== step || cue.remainingMs === null || (extended && cue.remainingMs === 0)) continue;
      if (remainingMs <= cue.remainingMs && cue.remainingMs > 0) this.#announce(cue, 'due');
      else if (remainingMs > 0 && remainingMs <= cue.remainingMs + WARNING_MS) this.#warn(cue);
    }
  }

  /** Warns of the additions that open a step which is about a minute away. */
  approach(step: string, timerMs: number | null): void {
    for (const cue of this.#cues)
      if (cue.step === step && timerMs !== null && cue.remainingMs === timerMs) this.#warn(cue);
  }

  /** However a step ends, or is passed over, none of its additions is lost. */
  endStep(step: string, cutShort: boolean): void {
    for (const cue of this.#cues) if (cue.step === step) this.#announce(cue, cutShort ? 'passed' : 'due');
  }

  /** Takes the additions of these steps, but for one list, to have gone in before the brew began. Returns their names. */
  assume(steps: string[], except: string | null): string[] {
    const cues = this.#cues.filter(({ step, slot }) => steps.includes(step) && listOf(slot) !== except);
    for (const { addition } of cues) this.#mark(addition.id, 'assumed');
    return cues.map(({ addition }) => addition.name);
  }

  /** These steps are to come after all, so what was only skipped over or assumed waits for its time. Returns its names. */
  reopen(steps: string[]): string[] {
    const cues = this.#cues.filter(({ step }) => steps.includes(step));
    const early = cues.filter(({ addition }) => ['passed', 'assumed'].includes(this.#record[addition.id] ?? ''));
    for (const { addition } of early) this.#mark(addition.id, null);
    this.forgetWarnings(Infinity, cues);
    return early.map(({ addition }) => addition.name);
  }

  /** The step has more time left, so what is no longer a minute away will be warned of again. */
  forgetWarnings(remainingMs: number, cues = this.#cues): void {
    for (const { addition, remainingMs: dueMs } of cues) {
      if (this.#record[addition.id] === 'soon' && remainingMs > Number(dueMs) + WARNING_MS)
        this.#mark(addition.id, null);
    }
  }

  /** An extension puts off what was due at the step's end. */
  forgetEndWarnings(step: string): void {
    this.forgetWarnings(
      Infinity,
      this.#cues.filter((cue) => cue.step === step && cue.remainingMs === 0),
    );
  }

  /** The ids for an edited schedule. Throws a `Refusal`, and changes nothing. */
  idsFor(edited: Schedule): AdditionIds {
    return carryIds(this.#cues, edited, (id) => this.#statusOf(id) !== 'waiting');
  }

  /** Marks one addition, or all that are due, as added. Returns their ids. */
  acknowledge(id?: string): string[] {
    const all = this.list();
    const chosen = all.filter((addition) => (id === undefined ? addition.status === 'due' : addition.id === id));
    if (id !== undefined && chosen.length === 0) {
      throw new Refusal('not-found', `This brew has no addition ${quote(id)}.`, 'The state lists their ids.');
    }
    if (chosen[0]?.status === 'waiting') {
      throw new Refusal('wrong-state', `${quote(chosen[0].name)} is not due yet. Acknowledge it once it is announced.`);
    }
    for (const addition of chosen) this.#mark(addition.id, 'added');
    return chosen.map((addition) => addition.id);
  }

  get #record(): Progress['additions'] {
    return this.#ledger.progress.additions;
  }

  #statusOf(id: string): Addition['status'] {
    return STATUS[this.#record[id] ?? 'soon'];
  }

  #mark(id: string, mark: Mark | null): void {
    const others = Object.fromEntries(Object.entries(this.#record).filter(([other]) => other !== id));
    this.#ledger.change({ additions: mark === null ? others : { ...this.#record, [id]: mark } });
  }

  #warn({ addition }: Cue): void {
    if (this.#record[addition.id]) return;
    this.#mark(addition.id, 'soon');
    this.#emit('addition-soon', addition, 'In a minute');
  }

  #announce({ addition, call }: Cue, mark: 'due' | 'passed'): void {
    if (this.#statusOf(addition.id) !== 'waiting') return;
    this.#mark(addition.id, mark);
    this.#emit('addition', addition, call);
  }

  #emit(type: 'addition' | 'addition-soon', addition: Cue['addition'], call: string): void {
    const { id, name, grams, amount } = addition;
    const text = `${call}: ${describeIngredient(addition, measuresOf(this.#world.settings.display))}.`;
    this.#world.emit({ type, text, id, name, ...(grams !== undefined && { grams }), ...(amount && { amount }) });
  }
}
