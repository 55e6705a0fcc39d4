import type { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Link } from '../../broker/link.js';
import type { Rig } from '../../drivers/rig.js';
import type { Config } from '../config/schema.js';
import type { Settings } from '../core/settings/schema.js';
import type { Store } from '../store/store.js';
import type { Command } from '../api/command.js';
import type { BrewEvent, BrewPlan, Info, Output, Reply, Schedule, State } from '../api/types.js';

/** Listeners run inside the control loop's turn: they must be quick, and leave I/O for later. */
export interface ServiceEvents {
  /** Once a second of the controller's clock, simulated time too, with how long each output was on since the last. */
  tick: [onSeconds: Readonly<Record<Output, number>>];
  /** On every change of substance, and at most once a real second for readings. */
  state: [state: State];
  event: [event: BrewEvent];
  settings: [settings: Settings];
  schedule: [schedule: Schedule | null];
  /** A document was retained under `kettled/<id>/<name>`. */
  retained: [name: string, payload: unknown, json: string];
  /** A command was answered, whoever sent it. */
  reply: [command: string, reply: Reply];
  /** The time of day was set or jumped by this much. */
  clock: [shiftMs: number];
}

export interface Clock {
  /** The controller's clock: it never jumps, starts near 0 in each process, and is simulated with the simulator. */
  monotonicMs(): number;
  /** The time of day, as well as it is known. */
  wallMs(): number;
  /** Whether NTP or `time/set` vouches for `wallMs`. */
  wallKnown(): boolean;
}

/** What recipes, the logbook, the panel and Home Assistant see of the controller. They act through commands alone. */
export interface Service {
  readonly config: Config;
  readonly log: Logger;
  readonly store: Store;
  readonly link: Link;
  readonly clock: Clock;
  /** Seconds of that clock in a real one: 1, unless the simulator is sped up or stopped. */
  readonly speed: number;
  readonly rig: Pick<Rig, 'onButton' | 'naming'>;
  readonly events: EventEmitter<ServiceEvents>;
  info(): Info;
  /** Built on each call; `phase` is the cheap one. */
  state(): State;
  phase(): Pick<State, 'mode' | 'stage' | 'session'>;
  settings(): Settings;
  /** The schedule of the running brew, or else the loaded one. */
  schedule(): Schedule | null;
  plan(): BrewPlan;
  commands(): readonly Command[];
  /** Runs a command as MQTT would. The payload is an object, a bare value or a file's bytes. Never rejects. */
  run(name: string, payload?: unknown): Promise<Reply>;
  /** Loads a schedule, as `schedule/set` does; throws a `Refusal` during a brew. `source` is kept with it. */
  loadSchedule(schedule: Schedule, source?: unknown): void;
  /** The `source` of the loaded schedule: undefined once the brewer has edited or replaced it. */
  scheduleSource(): unknown;
  /** Publishes JSON, retained, under `kettled/<id>/<name>`, and again after each reconnection. */
  retain(name: string, payload: unknown): void;
  retained(name: string): unknown;
  /** Shows a warning in the state, or takes it away with null. */
  warn(id: string, text: string | null): void;
  /** A person is at the kettle, as a key press shows. That restarts the count towards `heat-timeout`. */
  noteAct(): void;
  /** A short beep, if a buzzer is fitted. */
  beep(): void;
}

/** A part of the product that is built on the controller. */
export interface Feature {
  /** Must not touch the service until a command runs: the reference page lists them with no service behind it. */
  commands?: Command[];
  /** Called once, with every feature's commands in the table, before kettled says that it is online. */
  start?(): void | Promise<void>;
  close?(): void | Promise<void>;
}
