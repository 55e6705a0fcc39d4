import type { Logger } from 'pino';
import type { Message } from './link.js';

type Listener<Value> = (value: Value) => void;

/** Those who listen to a link. One's mistake keeps nothing from the others. */
export class Audience {
  readonly byFilter = new Map<string, readonly Listener<Message>[]>();
  readonly ofConnect: Listener<void>[] = [];
  readonly ofDisconnect: Listener<void>[] = [];

  constructor(private readonly log: Logger) {}

  add(filter: string, listener: Listener<Message>): void {
    this.byFilter.set(filter, [...(this.byFilter.get(filter) ?? []), listener]);
  }

  tell<Value>(listeners: readonly Listener<Value>[], value: Value): void {
    for (const listener of listeners) {
      try {
        listener(value);
      } catch (error) {
        this.log.error({ err: error }, 'An MQTT listener failed.');
      }
    }
  }
}
