// Publishes the view, and what became of the brewer's last command.
import type { Service } from '../service/engine/service.js';
import type { Reply, State } from '../service/api/types.js';
import { measuresOf } from '../service/core/units/measures.js';
import { Later } from './later.js';
import type { Memory } from './memory.js';
import { REFUSED_TOPIC, VIEW_TOPIC } from './names.js';
import { clip } from './text.js';
import { Viewer, situationOf } from './view.js';

const REFUSAL_SHOWN_MS = 60_000;
const NOTICE_SHOWN_MS = { least: 8000, perCharacter: 150, most: 60_000 };
const LONGEST_MESSAGE = 1000;
const SECOND_LOOK_MS = 5000;
/** Refusals that come faster than this are one tap's, or a flood's: the last of them is shown. */
const REFUSAL_GAP_MS = 250;
/** Programs send these by themselves, so they do not show that the brewer has got further. */
const READS = /^(sim|time)\/|\/(get|list|summary|export)$/;

export class Presenter {
  private viewer = new Viewer();
  private lastRefused?: { command: string; code: string; text: string; overtaken: boolean };
  /** Shown until the brewer has got further, or a minute has passed. */
  private refused: { text: string; situation: string } | null = null;
  private notice: { text: string; kind: 'success' | 'warning' } | null = null;
  private shownAtMs = 0;
  private readonly later: Later<'look' | 'soon' | 'tell' | 'forget' | 'fade'>;

  constructor(
    private readonly service: Service,
    private readonly memory: Memory,
  ) {
    const { events } = service;
    this.later = new Later(service.log);
    events.on('state', (state) => this.show(state));
    events.on('tick', () => this.lookAgainIfStill());
    events.on('reply', (command, reply) => this.onReply(command, reply));
    events.on('settings', () => this.soon());
    // Every time on show has become wrong.
    events.on('clock', () => {
      this.viewer = new Viewer();
      this.show();
    });
    this.show();
  }

  close(): void {
    this.later.close();
  }

  /** Shows it outside the control loop's turn. */
  soon(): void {
    this.later.once('soon', 0, () => this.show());
  }

  show(state: State = this.service.state()): void {
    const { clock, speed } = this.service;
    // The thermostat stays where manual mode left it.
    if (state.manual && state.target !== null) this.memory.choose({ target: state.target });
    if (this.refused && this.refused.situation !== situationOf(state)) this.refused = null;
    const now = { monotonicMs: clock.monotonicMs(), wallMs: clock.wallMs(), realMs: Date.now(), speed };
    const view = this.viewer.view(state, now, this.memory.choices, measuresOf(this.service.settings().display));
    this.shownAtMs = now.monotonicMs;
    const more = {
      refusal: this.refused && clip(this.refused.text),
      refusalText: this.refused?.text ?? null,
      notice: this.notice?.text ?? null,
      noticeKind: this.notice?.kind ?? null,
      kwh: this.memory.kwh,
    };
    this.service.retain(VIEW_TOPIC, Object.assign(view, more));
  }

  /** Says that something worked, for as long as it takes to read. */
  tell(text: string, kind: 'success' | 'warning' = 'success'): void {
    const { least, perCharacter, most } = NOTICE_SHOWN_MS;
    [this.notice, this.refused] = [{ text: clip(text, LONGEST_MESSAGE), kind }, null];
    this.later.afresh('fade', Math.min(most, least + perCharacter * text.length), () => {
      this.notice = null;
      this.show();
    });
    this.show();
  }

  /** What was held back must show in the end, even if no new state comes. */
  private lookAgainIfStill(): void {
    const { clock, speed } = this.service;
    if (!this.viewer.behind || clock.monotonicMs() - this.shownAtMs < SECOND_LOOK_MS) return;
    // In real time that wait is over, and a timer would cost a wake-up.
    this.later.once('look', speed === 1 ? 0 : SECOND_LOOK_MS, () => this.show());
  }

  private onReply(command: string, reply: Reply): void {
    if (reply.status === 'ok') {
      if (READS.test(command)) return;
      if (this.lastRefused) this.lastRefused.overtaken = true;
      return reply.warning ? this.tell(reply.warning, 'warning') : this.forgetRefusal();
    }
    const text = clip(reply.reason ?? reply.error, LONGEST_MESSAGE);
    this.lastRefused = { command: clip(command, 100), code: reply.code, text, overtaken: false };
    this.later.once('tell', REFUSAL_GAP_MS, () => this.tellRefusal());
  }

  private tellRefusal(): void {
    if (!this.lastRefused) return;
    const { link, config } = this.service;
    const { overtaken, ...refusal } = this.lastRefused;
    link.publish(`kettled/${config.id}/${REFUSED_TOPIC}`, JSON.stringify({ event_type: 'refused', ...refusal }));
    if (overtaken) return;
    const state = this.service.state();
    [this.refused, this.notice] = [{ text: refusal.text, situation: situationOf(state) }, null];
    this.later.afresh('forget', REFUSAL_SHOWN_MS, () => this.forgetRefusal());
    this.show(state);
  }

  private forgetRefusal(): void {
    if (!this.refused) return;
    this.refused = null;
    this.show();
  }
}
