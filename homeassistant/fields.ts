// What each of Home Assistant's input fields holds. A field there keeps what was typed until its entity's state changes.
import type { State } from '../service/api/types.js';
import type { Service } from '../service/engine/service.js';
import { deviceOf } from './device.js';
import { entitiesOf } from './discovery.js';
import type { Entity, FieldValue } from './entities/entity.js';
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
    events.on('state', () => this.show());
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
    const sources = {
      settings: service.settings(),
      schedule: service.schedule(),
      state: (service.retained('state') as State | undefined) ?? service.state(),
      choices: memory.choices,
      held: this.held,
    };
    const values = this.numbers.map(({ key, value }) => [key, value?.(sources) ?? null] as const);
    service.retain(FIELDS_TOPIC, Object.fromEntries([...this.held, ...values, ...this.blinking]));
  }
}
