// Publishes the view and the refusals.
import type { Service } from '../service/engine/service.js';
import type { Reply, State } from '../service/api/types.js';
import { Later } from './later.js';
import type { Memory } from './memory.js';
import { REFUSED_TOPIC, VIEW_TOPIC } from './names.js';
import { clip } from './text.js';
import { Viewer, situationOf } from './view.js';

const REFUSAL_SHOWN_MS = 60_000;
const SECOND_LOOK_MS = 5000;
/** Refusals that come faster than this are one tap's, or a flood's: the last of them is shown. */
const REFUSAL_GAP_MS = 250;

export class Presenter {
  private viewer = new Viewer();
  private lastRefused?: { command: string; code: string; text: string };
  /** Shown until the brewer has got further, or a minute has passed. */
  private refused: { text: string; situation: string } | null = null;
  private readonly later: Later<'look' | 'tell' | 'forget'>;

  constructor(
    private readonly service: Service,
    private readonly memory: Memory,
  ) {
    const { events } = service;
    this.later = new Later(service.log);
    events.on('state', (state) => this.show(state));
    events.on('reply', (command, reply) => this.onReply(command, reply));
    events.on('settings', () => this.forgetRefusal());
    events.on('schedule', () => this.forgetRefusal());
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

  show(state: State = this.service.state()): void {
    const { clock } = this.service;
    // The thermostat stays where manual mode left it.
    if (state.manual && state.target !== null) this.memory.choose({ target: state.target });
    if (this.refused && this.refused.situation !== situationOf(state)) this.refused = null;
    const now = { monotonicMs: clock.monotonicMs(), wallMs: clock.wallMs() };
    const view = this.viewer.view(state, now, this.memory.choices, this.refused?.text ?? null);
    if (this.viewer.behind) this.later.once('look', SECOND_LOOK_MS, () => this.show());
    this.service.retain(VIEW_TOPIC, view);
  }

  private onReply(command: string, reply: Reply): void {
    if (reply.status === 'ok') return;
    this.lastRefused = { command: clip(command, 100), code: reply.code, text: clip(reply.error, 1000) };
    this.later.once('tell', REFUSAL_GAP_MS, () => this.tellRefusal());
  }

  private tellRefusal(): void {
    const { link, config } = this.service;
    const refusal = this.lastRefused;
    if (!refusal) return;
    link.publish(`kettled/${config.id}/${REFUSED_TOPIC}`, JSON.stringify({ event_type: 'refused', ...refusal }));
    const state = this.service.state();
    this.refused = { text: refusal.text, situation: situationOf(state) };
    this.later.afresh('forget', REFUSAL_SHOWN_MS, () => this.forgetRefusal());
    this.show(state);
  }

  private forgetRefusal(): void {
    if (!this.refused) return;
    this.refused = null;
    this.show();
  }
}
