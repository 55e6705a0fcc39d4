// kettled's own controller and loop, with no brew, no commands and nothing stored. It carries out one order at a time.
import type { Rig } from '../../../drivers/rig.js';
import type { Simulator } from '../../../drivers/simulator/simulator.js';
import type { AlarmId } from '../../api/types.js';
import type { Config } from '../../config/schema.js';
import type { Levels, Switch } from '../../core/control/switching.js';
import { Controller } from '../../core/controller.js';
import { describeRig } from '../../core/rig/rigs.js';
import type { Overrides } from '../../core/settings/settings.js';
import { Loop } from '../../engine/loop.js';
import { SettingsKeeper } from '../../engine/settings-keeper.js';
import type { StoredFile } from '../../store/store.js';
import type { Controls, Order, View } from './bench.js';
import { Trial } from './trial.js';

export interface StandParts {
  config: Pick<Config, 'rig' | 'limits' | 'probes'>;
  rig: Rig;
  /** The stored settings. */
  overrides?: Overrides;
  warnings?(): string[];
  /** Its time passes only when the loop is told to simulate. */
  simulator?: Simulator;
}

export class Stand implements Controls {
  readonly loop: Loop;
  readonly #controller: Controller;
  readonly #settings: SettingsKeeper;
  #trial: Trial | null = null;
  #levels: Readonly<Levels>;

  constructor(private readonly parts: StandParts) {
    const { config, rig, overrides, simulator = null } = parts;
    const description = { ...describeRig(config.rig, config.limits.ceiling), probes: config.probes };
    this.#settings = new SettingsKeeper({ load: () => overrides } as StoredFile<Overrides>, rig, description);
    this.#controller = new Controller(this.#settings.current, description, rig.fittings, config.limits);
    this.#levels = this.#controller.board.levels;
    const ordered: Loop['rig'] = {
      takeReadings: () => rig.takeReadings(),
      prefer: (probes) => rig.prefer?.(probes),
      status: () => rig.status(),
      drive: (levels) => rig.drive((this.#levels = this.#asOrdered(levels))),
    };
    this.loop = new Loop(this.#controller, ordered, simulator, simulator ? 0 : 1, () => this.#afterTurn());
    rig.onChange(() => this.loop.catchUp());
    this.loop.start();
  }

  look(): View {
    const { nowMs, settings, readings, safety } = this.#controller;
    const { rig, warnings } = this.parts;
    const { lowWater, stopPressed } = rig.status();
    const onBus = rig.naming?.list() ?? [];
    const named = rig.probeNames().map((name) => ({
      name,
      address: onBus.find((probe) => probe.name === name)?.address ?? null,
      temperature: readings[name] ?? null,
    }));
    return {
      seconds: nowMs / 1000,
      fittings: rig.fittings,
      settings,
      probes: [...named, ...onBus.filter(({ name }) => name === null)],
      lowWater,
      stopPressed,
      on: (Object.keys(this.#levels) as Switch[]).filter((name) => this.#levels[name]),
      heat: this.#trial?.heat ? { ...this.#trial.heat } : null,
      alarms: safety.alarms,
      warnings: warnings?.() ?? [],
    };
  }

  order(order: Order | null): void {
    this.loop.catchUp();
    this.#controller.activity = this.#trial = order && new Trial(order, this.#controller, this.parts.rig);
    this.loop.settle();
  }

  name(address: string, name: string | null): void {
    this.parts.rig.naming?.assign(address, name);
    this.#controller.settings = this.#settings.resolve();
  }

  clearAlarm(id: AlarmId): void {
    this.#controller.safety.clear(id);
    this.loop.settle();
  }

  /** The outputs are off by the time this returns its promise. */
  close(): Promise<void> {
    this.order(null);
    this.loop.stop();
    return this.parts.rig.close();
  }

  #afterTurn(): void {
    const controller = this.#controller;
    controller.outbox.length = 0;
    if (!controller.activity || !this.#trial?.hasLapsed) return;
    controller.activity = null;
    this.loop.settle();
  }

  /** A brew decides these by itself. Here they follow the order, as far as the safety checks allow. */
  #asOrdered(levels: Readonly<Levels>): Levels {
    const { allows } = this.#controller.safety;
    const has = (name: Order['on'][number]): boolean =>
      this.#trial?.hasLapsed === false && this.#trial.order.on.includes(name) && name in this.#controller.fittings;
    return {
      ...levels,
      contactor: levels.contactor && has('contactor'),
      waterPump: allows.waterPump && has('waterPump'),
      chiller: allows.chiller && has('chiller'),
      buzzer: has('buzzer'),
    };
  }
}
