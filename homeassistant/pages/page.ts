// Behind each page of the dashboard is the little that Home Assistant cannot keep or work out by itself.
import type { Command } from '../../service/api/command.js';
import { Refusal } from '../../service/api/errors.js';
import type { Schedule } from '../../service/api/types.js';
import type { Service } from '../../service/engine/service.js';
import type { Fields } from '../fields.js';
import type { Memory } from '../memory.js';

export interface Context {
  readonly service: Service;
  readonly fields: Fields;
  memory(): Memory;
  /** Tells the brewer, for a short while, that something worked. */
  tell(text: string): void;
  /** Runs work that nobody waits for. */
  background(work: Promise<unknown>): void;
}

export interface Page {
  commands?: Command[];
  /** What to do with the text of each field, by its entity's key. */
  entries?: Record<string, (text: string) => unknown>;
  /** Not called when Home Assistant is switched off. */
  start?(): void;
}

/** Resolves with a command's data, or rejects with its refusal. */
export async function run<Data = unknown>(service: Service, name: string, payload: unknown = {}): Promise<Data> {
  const reply = await service.run(name, payload);
  if (reply.status === 'error') throw new Refusal(reply.code, reply.reason ?? reply.error);
  return reply.data as Data;
}

export const offers = (service: Service, name: string): boolean => service.commands().some((row) => row.name === name);

export function loadedSchedule(service: Service): Schedule {
  const schedule = service.schedule();
  if (!schedule) throw new Refusal('wrong-state', 'No schedule is loaded: choose a recipe first.');
  return schedule;
}
