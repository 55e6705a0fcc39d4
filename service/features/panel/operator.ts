// Joins the pure panel to the running service: it keeps the view, sends the commands and publishes the lines.
import type { Service } from '../../engine/service.js';
import type { BrewPlan, Info, Reply, State } from '../../api/types.js';
import { addressOf } from './address.js';
import type { KeyPress } from './keypad.js';
import { FIRST_VIEW, follow, linesOf, press, screenOf, stops } from './panel.js';
import type { View } from './panel.js';
import type { Facts, Page, Press } from './screen.js';
import { PANEL_TIMES } from './times.js';
import { notice } from './widgets.js';

const SHOWN_DOCUMENTS = ['settings', 'schedule', 'plan', 'recipes', 'info'];
const NOT_STORED = 'Done, but NOT STORED';
/** By the controller's clock. It is announced two to five minutes ahead. */
const BOIL_SOON_MS = 600_000;
const STOPPED = linesOf({ rows: ['kettled has stopped.', 'Nothing is being', 'controlled.'], keys: {} });

export interface Pressed {
  lines: string[];
  /** The reason, when the key's command was refused. */
  refused?: string;
  /** There when the key's command was carried out, but not stored. */
  warning?: string;
}

const approachOf = ({ session, step, boiling }: State): string => [session?.id, step?.key, boiling].join();

export class Operator {
  #view = FIRST_VIEW;
  #lines: string[] = [];
  #address: string | null = null;
  /** What the keys mean changes when this does. */
  #meaning = '';
  /** A key that went down before this was meant for an earlier screen. */
  #readableMs = -Infinity;
  #pressing = false;
  /** A reply that the next page is made from. */
  #awaited: Promise<unknown> | null = null;
  #boilSoon: { approach: string; untilMs: number } | null = null;
  #stopCount = 0;
  #closed = false;
  #leftAlone: NodeJS.Timeout | undefined;

  constructor(
    readonly service: Service,
    readonly show: (lines: string[]) => void,
    readonly nowMs: () => number,
  ) {}

  start(): void {
    const { events, config } = this.service;
    events.on('state', (state) => this.#draw(state));
    events.on('retained', (name) => SHOWN_DOCUMENTS.includes(name) && this.#draw());
    events.on('reply', (name) => name === 'stop' && ++this.#stopCount);
    events.on('event', (event) => {
      if (event.type === 'boil-soon') this.#announceBoil();
      const ended = event.type === 'autotune' && (event.result === 'stored' || event.result === 'failed');
      if (ended && this.#view.alarms.length === 0) this.#open(notice(event.text));
    });
    let dueMs = 0;
    const findAddress = (): void => {
      dueMs = this.nowMs() + PANEL_TIMES.addressMs;
      this.#address = addressOf(config);
      this.#draw();
    };
    events.on('tick', () => this.nowMs() >= dueMs && this.service.phase().mode === 'idle' && findAddress());
    findAddress();
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#leftAlone);
    this.#publish(STOPPED);
  }

  /** A press of the real buttons, by someone who may not have seen the screen change. */
  pressButton({ keys, long, heldMs, repeat }: KeyPress): void {
    const early = this.nowMs() - heldMs < this.#readableMs;
    if (!stops(keys) && (early || this.#awaited)) return repeat ? undefined : this.service.noteAct();
    this.press({ keys, long }, repeat).catch((error: unknown) =>
      this.service.log.error({ err: error }, 'A key press failed.'),
    );
  }

  /** The `repeat` of a key that is held, or jammed, makes no sound and is no sign that someone is there. */
  async press(pressed: Press, repeat = false): Promise<Pressed> {
    const { service } = this;
    // A stop waits for nothing, and the presses that were waiting are dropped.
    const stopCount = stops(pressed.keys) ? ++this.#stopCount : this.#stopCount;
    while (this.#awaited && !stops(pressed.keys)) await this.#awaited;
    if (stopCount !== this.#stopCount || this.#closed) return { lines: this.#lines };

    const facts = this.#facts(service.state());
    const before = follow(this.#view, facts.state);
    const { view, send, openReply } = press(facts, before, pressed);
    // The page stays up until the reply that replaces it has come.
    this.#view = openReply ? before : view;
    this.#pressing = true;
    const replied = send && service.run(...send);
    // Only now, so that the key had the meaning that the screen gave it, and a stop comes before any heat it frees.
    if (!repeat) service.noteAct();
    if (!repeat && service.settings().buzzer.onButton) service.beep();
    this.#draw();
    this.#pressing = false;
    this.#awaitNextPress();
    if (!replied) return { lines: this.#lines };

    const expected = this.#view;
    const taken = replied.then((reply) => {
      if (openReply) this.#awaited = null;
      this.#take(reply, this.#view === expected ? { before, after: view, openReply } : null);
      return reply;
    });
    if (openReply) this.#awaited = taken;
    const reply = await taken;
    if (reply.status === 'error') return { lines: this.#lines, refused: reply.reason ?? reply.error };
    return { lines: this.#lines, ...(reply.warning && { warning: reply.warning }) };
  }

  /** `turn` is null once the view has moved on, and there is no page to go back or on to. */
  #take(reply: Reply, turn: { before: View; after: View; openReply?: (data: unknown) => Page } | null): void {
    if (reply.status === 'error') {
      if (turn?.before.situation === this.#view.situation) this.#view = turn.before;
      return this.#open(notice(reply.reason ?? reply.error));
    }
    if (turn?.openReply) {
      this.#view = turn.after;
      this.#pressing = true;
      this.#open(turn.openReply(reply.data));
      this.#pressing = false;
    }
    if (reply.stored !== false) return;
    this.#view = { ...this.#view, hint: NOT_STORED };
    this.#draw();
    this.#awaitNextPress();
  }

  /** It takes a row of the home screen, and leaves the keys as they are: the brewer may need them at once. */
  #announceBoil(): void {
    const { service } = this;
    this.#boilSoon = { approach: approachOf(service.state()), untilMs: service.clock.monotonicMs() + BOIL_SOON_MS };
    this.#view = { ...this.#view, pages: [], hint: null };
    this.#draw();
  }

  #open(page: Page): void {
    this.#view = { ...this.#view, pages: [...this.#view.pages, page], barged: false, hint: null };
    this.#draw();
  }

  #awaitNextPress(): void {
    clearTimeout(this.#leftAlone);
    const { hint } = this.#view;
    const giveUp = (): void => {
      const pages = hint || this.service.phase().mode === 'idle' ? this.#view.pages : [];
      this.#view = { ...this.#view, pages, hint: null };
      this.#draw();
    };
    this.#leftAlone = setTimeout(giveUp, hint ? PANEL_TIMES.hintMs : PANEL_TIMES.pageMs).unref();
  }

  #facts(state: State): Facts {
    const { service } = this;
    return {
      state,
      settings: service.settings(),
      schedule: service.schedule(),
      plan: service.retained('plan') as BrewPlan,
      recipes: (service.retained('recipes') as string[] | undefined) ?? [],
      info: service.retained('info') as Info,
      address: this.#address,
      boilSoon: this.#boilSoon?.approach === approachOf(state) && service.clock.monotonicMs() < this.#boilSoon.untilMs,
    };
  }

  #draw(state = this.service.state()): void {
    if (this.#closed) return;
    const view = (this.#view = follow(this.#view, state));
    const screen = screenOf(this.#facts(state), view);
    const lines = linesOf(screen, view.hint);
    const meaning = [view.situation, view.alarms, view.hidden, view.pages.length, lines.at(-1)].join();
    if (meaning !== this.#meaning) {
      // Someone who turned the page knows what comes, and may go straight on unless it asks a question.
      this.#readableMs = this.nowMs() + (screen.asks || !this.#pressing ? PANEL_TIMES.readingMs : 0);
      this.#meaning = meaning;
    }
    this.#publish(lines);
  }

  #publish(lines: string[]): void {
    if (lines.every((line, row) => line === this.#lines[row])) return;
    this.#lines = lines;
    this.service.retain('panel', { lines });
    this.show(lines);
  }
}
