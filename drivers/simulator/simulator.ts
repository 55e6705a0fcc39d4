import * as z from 'zod';
import type { Vessel } from '../../service/api/types.js';
import { ALL_OFF, byName } from '../../service/core/control/switching.js';
import type { Fittings, Levels } from '../../service/core/control/switching.js';
import type { RigDescription, VesselDescription } from '../../service/core/rig/description.js';
import { describeRig } from '../../service/core/rig/rigs.js';
import { HEALTHY } from '../../service/core/safety/inputs.js';
import type { RawReadings, RigStatus } from '../../service/core/safety/inputs.js';
import type { Rig } from '../rig.js';
import { Brewery, breweryMemory, probeIn } from './brewery.js';
import { fittingsOf } from './models.js';
import type { Scene } from './scene.js';
import type { VesselModel, VesselState } from './vessel.js';

const PROBE_FAULTS = ['probe-silent', 'probe-glitch', 'probe-frozen', 'probe-out', 'overheat'] as const;
/** Each is named for its cause; `none` mends them all. */
export const FAULTS = [
  'none',
  ...PROBE_FAULTS,
  'element-dead',
  'dry',
  'relay-welded',
  'flow-blocked',
  'float-open',
  'stop-button',
  'output-failed',
] as const;
export type Fault = (typeof FAULTS)[number];

const POWER_ON_READING = 85;
const OVERHEATED_READING = 118;

const brewerMemory = z.looseObject({ used: z.boolean(), poured: z.number().default(0) });

/** Each vessel's model can be changed under its name. */
export type SimulatorOptions = Partial<Record<Vessel, Partial<VesselModel>>> & {
  description?: RigDescription;
  fittings?: Fittings;
};

/** A simulated brewery behind a rig's probes and outputs, with its faults, and a brewer who does as told. */
export class Simulator implements Rig {
  readonly fittings: Fittings;
  readonly description: RigDescription;
  brewery: Brewery;
  /** Raw readings from outside, in place of the built-in ones. */
  outsideReadings: RawReadings = {};
  readonly #sizes: SimulatorOptions;
  readonly #probes: string[];
  /** The probes or vessels that have each fault. */
  readonly #faults = byName(FAULTS, () => new Set<string>());
  readonly #lastReading: Record<string, number> = {};
  #levels: Readonly<Levels> = ALL_OFF;
  #status = HEALTHY;
  #chilling = false;
  /** The kettle holds an earlier brew's wort. */
  #used = false;
  /** How many of this brew's pours are in. */
  #poured = 0;
  #brewId: string | null = null;
  #noise = 1;

  constructor(options: SimulatorOptions = {}) {
    const rig = (this.description = options.description ?? describeRig());
    this.fittings = options.fittings ?? fittingsOf(rig);
    this.#sizes = options;
    this.brewery = new Brewery(rig, options);
    const probes = [rig.boil, ...rig.vessels.map(probeIn), rig.mash.wortProbe, rig.mash.grainProbe];
    this.#probes = [...new Set(probes)].filter((name) => name !== null);
  }

  get vessels(): Record<Vessel, VesselState> {
    return this.brewery.vessels;
  }

  probeNames(): readonly string[] {
    return this.#probes;
  }

  /** What `inject` can break. */
  partNames(): string[] {
    return [...new Set([...this.#probes, ...this.description.vessels.map(({ name }) => name)])];
  }

  takeReadings(): RawReadings {
    return { ...byName(this.#probes, (name) => this.#read(name)), ...this.outsideReadings };
  }

  status(): RigStatus {
    return this.#status;
  }

  drive(levels: Readonly<Levels>): void {
    this.#levels = levels;
  }

  onChange(): void {
    // It changes only by command, and the controller looks again after each.
  }

  onButton(): void {
    // Its keys are pressed through panel/press.
  }

  close(): Promise<void> {
    this.drive(ALL_OFF);
    return Promise.resolve();
  }

  advance(ms: number): void {
    const faults = this.#faults;
    this.brewery.advance(
      {
        watts: (vessel) => this.#watts(vessel),
        isDry: (vessel) => faults.dry.has(vessel),
        isInAir: (probe) => faults['probe-out'].has(probe),
        flowing: this.#levels.pump && faults['flow-blocked'].size === 0,
        stirring: this.#levels.waterPump,
        chilling: this.#chilling,
      },
      ms / 1000,
    );
  }

  attend({ brewId, amounts, maltIn, pours, inKettle, boiling, chilling }: Scene): void {
    if (brewId !== null && brewId !== this.#brewId && this.#used)
      [this.brewery, this.#used] = [new Brewery(this.description, this.#sizes), false];
    this.#brewId = brewId;
    this.brewery.measureOut(amounts, pours.slice(0, this.#poured), inKettle);
    this.brewery.setMalt(maltIn);
    for (const pour of pours.slice(this.#poured)) this.brewery.pour(pour);
    this.#poured = pours.length;
    const runsOff = inKettle && this.brewery.isEmpty(this.description.boil);
    if (runsOff) this.brewery.runOff();
    this.#used ||= maltIn || boiling || runsOff;
    this.#chilling = chilling;
  }

  /** A vessel's name stands for its probe too, and a probe's for the vessel whose heat it reads. */
  inject(fault: Fault, part: string): void {
    const { vessels, mash } = this.description;
    const faults = this.#faults;
    const vessel = vessels.find((each) => each.name === part || probeIn(each) === part);
    if (fault === 'none') for (const broken of Object.values(faults)) broken.clear();
    else if (PROBE_FAULTS.some((each) => each === fault)) faults[fault].add(vessel ? probeIn(vessel) : part);
    else faults[fault].add(vessel?.name ?? mash.vessel);
    this.#status = {
      ...HEALTHY,
      lowWater: faults['float-open'].size > 0,
      stopPressed: faults['stop-button'].size > 0,
      faults: vessels
        .filter(({ name }) => faults['output-failed'].has(name))
        .map(({ name, heaters }) => ({
          outputs: heaters.slice(0, 1),
          text: `The simulated ${name} relay does not answer.`,
        })),
    };
  }

  /** No simulated time passes while the process is down, so the temperatures are stored with a brew. */
  memory(): unknown {
    return { ...this.brewery.memory(), used: this.#used, poured: this.#poured };
  }

  recall(memory: unknown, brewId: string): void {
    this.#brewId = brewId;
    const { used = false, poured = 0, ...rest } = brewerMemory.safeParse(memory).data ?? {};
    const { data } = breweryMemory.safeParse(rest);
    if (data) this.brewery.recall(data);
    [this.#used, this.#poured] = [used, poured];
  }

  #watts({ name, heaters }: VesselDescription): number {
    if (this.#faults['element-dead'].has(name) || (this.fittings.contactor && !this.#levels.contactor)) return 0;
    const isWelded = this.#faults['relay-welded'].has(name);
    const live = heaters.filter((heater, index) => this.#levels[heater] || (index === 0 && isWelded));
    return live.reduce((sum, heater) => sum + (this.fittings[heater]?.watts ?? 0), 0);
  }

  #read(probe: string): number | null {
    const faults = this.#faults;
    if (faults['probe-silent'].has(probe)) return null;
    if (faults['probe-glitch'].delete(probe)) return POWER_ON_READING;
    if (faults.overheat.has(probe)) return OVERHEATED_READING;
    if (faults['probe-frozen'].has(probe)) return this.#lastReading[probe] ?? null;
    // A DS18B20: a little noise, in sixteenths of a degree. Seeded, so that a run can be repeated.
    this.#noise = (this.#noise * 48271) % 2147483647;
    const noise = (this.#noise / 2147483647 - 0.5) * 0.06;
    return (this.#lastReading[probe] = Math.round((this.brewery.temperatureOf(probe) + noise) * 16) / 16);
  }
}
