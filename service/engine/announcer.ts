// Tells everyone what has changed: at once when it matters, and at most once a real second for readings.
import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { ServiceEvents } from './service.js';
import type { State } from '../api/types.js';

const READINGS_EVERY_MS = 1000;

export class Announcer {
  readonly events = new EventEmitter<ServiceEvents>().setMaxListeners(50);
  readonly #documents = new Map<string, { payload: unknown; text: string }>();
  #stateAtMs = -Infinity;
  #timer: NodeJS.Timeout | null = null;

  constructor(
    readonly state: () => State,
    readonly log: Logger,
  ) {}

  /** A listener's mistake must not stop a brew, nor keep the news from the others. */
  tell<Name extends keyof ServiceEvents>(name: Name, ...args: ServiceEvents[Name]): void {
    for (const listener of this.events.rawListeners(name)) {
      try {
        (listener as (...given: unknown[]) => void)(...args);
      } catch (error) {
        this.log.error({ err: error }, `A listener for ${name} failed.`);
      }
    }
  }

  /** Returns whether the document is new or different. */
  retain(name: string, payload: unknown): boolean {
    const text = JSON.stringify(payload);
    if (this.#documents.get(name)?.text === text) return false;
    this.#documents.set(name, { payload, text });
    this.tell('retained', name, payload, text);
    return true;
  }

  retained(name: string): unknown {
    return this.#documents.get(name)?.payload;
  }

  stateNow(): void {
    this.stop();
    const state = this.state();
    this.#stateAtMs = performance.now();
    if (this.retain('state', state)) this.tell('state', state);
  }

  stateSoon(): void {
    this.#timer ??= setTimeout(
      () => this.stateNow(),
      Math.max(0, this.#stateAtMs + READINGS_EVERY_MS - performance.now()) + 1,
    ).unref();
  }

  stop(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = null;
  }
}
