// What each of Home Assistant's input fields holds. A field there keeps what was typed until its entity's state changes.
import type { State } from '../service/api/types.js';
import type { Service } from '../service/engine/service.js';
import { deviceOf } from './device.js';
import { entitiesOf } from './discovery.js';
import type { Entity, FieldValue, Sources } from './entities/entity.js';
import { Later } from './later.js';
import type { Memory } from './memory.js';
import { FIELDS_TOPIC } from './names.js';

/** Long enough for a browser to draw one state before it gets the next. */
const BLINK_MS = 700;

export class Fields {
  private readonly held = new Map<string, FieldValue>();
  /** Shown for a moment in place of the true value, so that the field is drawn again. */
  private readonly blinking = new Map<string, FieldValue>();
  private numbers: Entity[] = [];
  /** What was last shown from, and the few numbers that then looked at the state. */
  private shown?: { from: Omit<Sources, 'state'>; ofState: Map<Entity, unknown> };
  private memory?: Memory;
  private later?: Later<string>;

  constructor(private readonly service: Service) {}

  start(memory: Memory): void {
    const { events, log } = this.service;
    [this.memory, this.later] = [memory, new Later(log)];
    const survey = (): void => {
      this.numbers = entitiesOf(deviceOf(this.service)).filter(({ value }) => value);
      this.show();
    };
    events.on('settings', survey).on('schedule', survey);
    events.on('state', (state) => this.isCurrent(state) || this.show());
    events.on('retained', (name) => name === 'info' && survey());
    events.on('reply', (command, { status }) => {
      if (status === 'ok') return;
      for (const { key, options } of this.numbers)
        if (options.command_topic === `cmd/${command}`) this.blink(key, null);
    });
    survey();
  }

  close(): void {
    this.later?.close();
  }

  get(key: string): FieldValue {
    return this.held.get(key) ?? null;
  }

  text(key: string): string {
    return String(this.get(key) ?? '');
  }

  set(values: Record<string, FieldValue>): void {
    for (const [key, value] of Object.entries(values)) this.held.set(key, value);
    this.show();
  }

  blink(key: string, value: FieldValue): void {
    if (!this.later) return;
    this.blinking.set(key, value);
    this.show();
    this.later.afresh(key, BLINK_MS, () => {
      this.blinking.delete(key);
      this.show();
    });
  }

  show(): void {
    const { service, memory } = this;
    if (!memory) return;
    const from = {
      settings: service.settings(),
      schedule: service.schedule(),
      choices: memory.choices,
      held: this.held,
    };
    const state = (service.retained('state') as State | undefined) ?? service.state();
    const ofState = new Map<Entity, unknown>();
    let looked: boolean;
    const sources: Sources = {
      ...from,
      get state() {
        looked = true;
        return state;
      },
    };
    const values = this.numbers.map((number) => {
      looked = false;
      const value = number.value?.(sources);
      if (looked) ofState.set(number, value);
      return [number.key, value ?? null] as const;
    });
    this.shown = { from, ofState };
    service.retain(FIELDS_TOPIC, Object.fromEntries([...this.held, ...values, ...this.blinking]));
  }

  /** A new state comes every second, and seldom changes a field. */
  private isCurrent(state: State): boolean {
    const { service, memory, shown } = this;
    if (!shown) return false;
    const { settings, schedule, choices } = shown.from;
    if (settings !== service.settings() || schedule !== service.schedule() || choices !== memory?.choices) return false;
    const sources = { ...shown.from, state };
    return [...shown.ofState].every(([number, value]) => number.value?.(sources) === value);
  }
}
