// What `watch` keeps on a terminal: the open question, the cursor and the latest notes. It does no I/O.
import { shortcutsOf } from './shortcuts.js';
import type { Dialog, Facts, Outcome, Send } from './dialog.js';
import type { Line } from '../view.js';

const NOTES_KEPT = 6;
const LONGEST_NUMBER = 8;
const MOVES: Record<string, number> = { up: -1, k: -1, down: 1, j: 1, pageup: -10, pagedown: 10 };

/** A question lasts only as long as this stays the same: a skip that was meant for one step must not hit the next. */
const situationOf = ({ state: { mode, session, step, prompt }, schedule }: Facts): string =>
  [mode, session?.id, step?.key, prompt?.id, schedule?.name].join();

export class Console {
  dialog: Dialog | null = null;
  typed = '';
  /** In the open list. */
  item = 0;
  /** Why the last key came to nothing, or what is wrong with what it did. It stays until the next key. */
  trouble: string | null = null;
  online = true;
  readonly notes: Line[] = [];
  /** In the plan; null follows the brew. */
  #cursor: number | null = null;

  constructor(public facts: Facts) {}

  get cursor(): number {
    const { steps } = this.facts.plan;
    const wanted = this.#cursor ?? steps.findIndex(({ status }) => status === 'now');
    return Math.max(0, Math.min(steps.length - 1, wanted));
  }

  get scrolled(): boolean {
    return this.#cursor !== null;
  }

  follow(facts: Facts): void {
    const moved = situationOf(facts) !== situationOf(this.facts);
    this.facts = facts;
    if (!moved) return;
    this.#cursor = null;
    // Otherwise the next digit of a number would answer a prompt that has just opened.
    if (this.dialog) this.dialog = { is: 'notice', text: 'Things have moved on meanwhile, so nothing was changed.' };
  }

  note(line: Line): void {
    if (this.notes.push(line) > NOTES_KEPT) this.notes.shift();
  }

  /** Takes a character or a key's name, and returns the command to send, if any. */
  press(key: string): Send | null {
    this.trouble = null;
    const shortcut = shortcutsOf(this.facts).find((each) => each.key === key);
    if (this.dialog && shortcut?.key !== 's') return this.#answer(this.dialog, key);
    if (shortcut) return this.#take(shortcut.then);
    if (key === 'escape') this.#cursor = null;
    this.#move(key);
    return null;
  }

  #move(key: string): void {
    if (Object.hasOwn(MOVES, key)) this.#cursor = this.cursor + Number(MOVES[key]);
  }

  #answer(dialog: Dialog, key: string): Send | null {
    if (key === 'escape') return this.#take(null);
    switch (dialog.is) {
      case 'notice':
        return key === 'enter' ? this.#take(null) : null;
      case 'yes-no':
        return key === 'y' || key === 'n' ? this.#take(dialog.then(key === 'y')) : null;
      case 'number':
        return this.#type(dialog, key);
      case 'step': {
        const step = this.facts.plan.steps[this.cursor];
        this.#move(key);
        return key === 'enter' && step ? this.#take(dialog.then(step)) : null;
      }
      case 'list':
        this.item = Math.max(0, Math.min(dialog.items.length - 1, this.item + (MOVES[key] ?? 0)));
        return key === 'enter' ? this.#take(dialog.items[this.item]?.then ?? null) : null;
    }
  }

  #type(dialog: Extract<Dialog, { is: 'number' }>, key: string): Send | null {
    if (key === 'enter') {
      const value = this.typed === '' ? null : Number(this.typed.replace(',', '.'));
      if (value === null ? dialog.mayBeEmpty : !Number.isNaN(value)) return this.#take(dialog.then(value));
    } else if (key === 'backspace') {
      this.typed = this.typed.slice(0, -1);
      return null;
    } else if (/^[\d.,]$/.test(key) && this.typed.length < LONGEST_NUMBER) {
      this.typed += key;
      return null;
    }
    this.trouble = 'Type a number with no unit, such as 10 or 66.5.';
    return null;
  }

  #take(outcome: Outcome): Send | null {
    [this.dialog, this.typed, this.item] = [null, '', 0];
    if (outcome && !this.online) this.trouble = 'kettled is not running, so nothing was sent.';
    else if (outcome?.is === 'note') this.trouble = outcome.text;
    else if (outcome?.is !== 'send') this.dialog = outcome;
    if (!this.dialog) this.#cursor = null;
    return outcome?.is === 'send' && this.online ? outcome : null;
  }
}
