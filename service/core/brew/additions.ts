import { Refusal, quote } from '../../api/errors.js';
import type { Addition, Ingredient, Stage, TimedIngredient } from '../../api/types.js';
import { describeIngredient, measuresOf } from '../units/measures.js';
import type { Surroundings } from './activity.js';
import type { Ledger, Progress } from './progress.js';
import { minutesToMs } from './steps.js';

export const WARNING_MS = 60_000;

interface Cue {
  addition: Omit<Addition, 'status'>;
  step: string;
  /** Null for a reminder, which is due as its step begins. */
  remainingMs: number | null;
}

function cues(prefix: string, step: string, stage: Stage, list: (Ingredient | TimedIngredient)[] = []): Cue[] {
  return list.map((ingredient, index) => ({
    addition: { id: `${prefix}-${index + 1}`, ...ingredient, stage },
    step,
    remainingMs: 'minutes' in ingredient ? minutesToMs(ingredient.minutes) : null,
  }));
}

/** Announces each addition of a brew exactly once, and keeps the record in its progress. */
export class Additions {
  readonly #cues: Cue[];
  readonly #ledger: Ledger;
  readonly #world: Surroundings;

  constructor(ledger: Ledger, world: Surroundings) {
    const { schedule } = ledger.progress;
    this.#ledger = ledger;
    this.#world = world;
    const inOrder = (list: Cue[]): Cue[] => list.sort((a, b) => Number(b.remainingMs) - Number(a.remainingMs));
    this.#cues = [
      ...cues('mash', 'dough-in', 'dough-in', schedule.mashAdditions),
      ...cues('first-wort', 'malt-out', 'malt-out', schedule.firstWortAdditions),
      ...inOrder(cues('boil', 'boil', 'boil', schedule.boil.additions)),
      ...schedule.hopStands.flatMap(({ additions }, index) =>
        inOrder(cues(`stand-${index + 1}`, `stand-${index + 1}`, 'hop-stand', additions)),
      ),
    ];
  }

  list(): Addition[] {
    return this.#cues.map(({ addition }) => {
      const status = this.#record[addition.id];
      return { ...addition, status: status === 'due' || status === 'added' ? status : 'waiting' };
    });
  }

  get anyDue(): boolean {
    return this.#cues.some(({ addition }) => this.#record[addition.id] === 'due');
  }

  beginStep(step: string): void {
    for (const cue of this.#cues) if (cue.step === step && cue.remainingMs === null) this.#announce(cue);
  }

  /** Follows a step's timer. Additions at 0 minutes wait for the end of the step, which an extension puts off. */
  follow(step: string, remainingMs: number): void {
    for (const cue of this.#cues) {
      if (cue.step !== step || cue.remainingMs === null) continue;
      if (remainingMs <= cue.remainingMs && cue.remainingMs > 0) this.#announce(cue);
      else if (remainingMs <= cue.remainingMs + WARNING_MS) this.#warn(cue);
    }
  }

  /** Warns of the additions that open a step which is about a minute away. */
  approach(step: string, timerMs: number | null): void {
    for (const cue of this.#cues)
      if (cue.step === step && timerMs !== null && cue.remainingMs === timerMs) this.#warn(cue);
  }

  /** However a step ends, or is passed over, none of its additions is lost. */
  endStep(step: string): void {
    for (const cue of this.#cues) if (cue.step === step) this.#announce(cue);
  }

  /** Marks one addition, or all that are due, as added. Returns their ids. */
  acknowledge(id?: string): string[] {
    const all = this.list();
    const chosen = all.filter((addition) => (id === undefined ? addition.status === 'due' : addition.id === id));
    if (id !== undefined && chosen.length === 0) {
      throw new Refusal('not-found', `This brew has no addition ${quote(id)}. The state lists their ids.`);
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

  #mark(id: string, status: Progress['additions'][string]): void {
    this.#ledger.change({ additions: { ...this.#record, [id]: status } });
  }

  #describe(addition: Ingredient): string {
    return describeIngredient(addition, measuresOf(this.#world.settings.display));
  }

  #warn({ addition }: Cue): void {
    if (this.#record[addition.id]) return;
    this.#mark(addition.id, 'soon');
    this.#emit('addition-soon', addition, `In a minute: ${this.#describe(addition)}.`);
  }

  #announce({ addition }: Cue): void {
    if ((this.#record[addition.id] ?? 'soon') !== 'soon') return;
    this.#mark(addition.id, 'due');
    const where =
      addition.stage === 'dough-in' ? ' to the mash' : addition.stage === 'malt-out' ? ' to the first wort' : '';
    this.#emit('addition', addition, `Add now${where}: ${this.#describe(addition)}.`);
  }

  #emit(type: 'addition' | 'addition-soon', { id, name, grams }: Cue['addition'], text: string): void {
    this.#world.emit({ type, text, id, name, ...(grams !== undefined && { grams }) });
  }
}
