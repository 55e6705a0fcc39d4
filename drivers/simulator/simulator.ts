import { z } from 'zod';
import type { Vessel } from '../../service/api/types.js';
import { ALL_OFF, byName } from '../../service/core/control/switching.js';
import type { Fitting, Fittings, Levels } from '../../service/core/control/switching.js';
import { heatersOf } from '../../service/core/rig/description.js';
import type { RigDescription, VesselDescription } from '../../service/core/rig/description.js';
import { describeRig } from '../../service/core/rig/rigs.js';
import { HEALTHY } from '../../service/core/safety/inputs.js';
import type { RawReadings, RigStatus } from '../../service/core/safety/inputs.js';
import type { Rig } from '../rig.js';
import { freshlyFilled, heatVessel } from './vessel.js';
import type { VesselModel, VesselState } from './vessel.js';

/** Each is named for its cause; `none` mends them all. */
export const FAULTS = [
  'none',
  'probe-silent',
  'probe-glitch',
  'probe-frozen',
  'probe-out',
  'element-dead',
  'dry',
  'relay-welded',
  'overheat',
  'float-open',
  'stop-button',
  'output-failed',
] as const;
export type Fault = (typeof FAULTS)[number];

const SURROUNDINGS = { room: 20, tapWater: 15, boilsAt: 100 };
const KETTLE: VesselModel = {
  litres: 22,
  steelKg: 5,
  grainKg: 5,
  loss: 8,
  chiller: 280,
  elementLag: 35,
  probeLag: 15,
  ...SURROUNDINGS,
};
const SPARGE: VesselModel = {
  litres: 12,
  steelKg: 2,
  grainKg: 0,
  loss: 4,
  chiller: 0,
  elementLag: 25,
  probeLag: 15,
  ...SURROUNDINGS,
};

const solidState = (watts: number | null = null): Fitting => ({ watts, minOnMs: 0, minOffMs: 0 });
const FITTINGS: Fittings = {
  primary: solidState(2400),
  secondary: solidState(1600),
  sparge: solidState(1800),
  tube: solidState(2000),
  pump: solidState(),
  waterPump: solidState(),
  chiller: solidState(),
  buzzer: solidState(),
  contactor: solidState(),
};

const POWER_ON_READING = 85;
const OVERHEATED_READING = 118;

const vesselState = z.object({
  liquid: z.number(),
  probe: z.number(),
  watts: z.number(),
  grain: z.number().nullable(),
});
const memorySchema = z.object({ used: z.boolean() }).catchall(vesselState);

/** Each vessel's model can be changed under its name. */
export type SimulatorOptions = Partial<Record<Vessel, Partial<VesselModel>>> & {
  description?: RigDescription;
  fittings?: Fittings;
};

/** What a brewer would see to do. */
export interface Scene {
  brewId: string | null;
  maltIn: boolean;
  boiling: boolean;
  chilling: boolean;
}

/** A rig's vessels, each with a probe of its name, and a brewer who adds the malt and runs the chiller when told to. */
export class Simulator implements Rig {
  readonly fittings: Fittings;
  readonly description: RigDescription;
  readonly models: Record<Vessel, VesselModel>;
  vessels: Record<Vessel, VesselState>;
  /** Raw readings from outside, in place of the built-in ones. */
  outsideReadings: RawReadings = {};
  readonly #names: Vessel[];
  readonly #faults: Record<Vessel, Set<Fault>>;
  readonly #lastReading: Partial<Record<Vessel, number>> = {};
  #levels: Readonly<Levels> = ALL_OFF;
  #status = HEALTHY;
  #chilling = false;
  /** The kettle holds an earlier brew's wort. */
  #used = false;
  #brewId: string | null = null;
  #noise = 1;

  constructor(options: SimulatorOptions = {}) {
    this.description = options.description ?? describeRig();
    const heaters: string[] = heatersOf(this.description);
    const fitted = Object.entries(FITTINGS).filter(([name, { watts }]) => watts === null || heaters.includes(name));
    this.fittings = options.fittings ?? Object.fromEntries(fitted);
    this.#names = this.description.vessels.map(({ name }) => name);
    this.#faults = byName(this.#names, () => new Set());
    this.models = byName(this.#names, (name) => ({
      ...(name === this.description.boil ? KETTLE : SPARGE),
      ...options[name],
    }));
    this.vessels = this.#fill();
  }

  probeNames(): readonly string[] {
    const { wortProbe, grainProbe } = this.description.mash;
    const own = this.description.vessels.map(({ name, probe }) => ('name' in probe ? probe.name : name));
    return [...new Set([this.description.boil, ...own, wortProbe, grainProbe])].filter((name) => name !== null);
  }

  takeReadings(): RawReadings {
    return { ...byName(this.#names, (name) => this.#read(name)), ...this.outsideReadings };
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
    for (const vessel of this.description.vessels) {
      const faults = this.#faults[vessel.name];
      const conditions = {
        watts: this.#watts(vessel),
        chilling: this.#chilling,
        dry: faults.has('dry'),
        probeInAir: faults.has('probe-out'),
      };
      heatVessel(this.vessels[vessel.name], this.models[vessel.name], conditions, ms / 1000);
    }
  }

  attend({ brewId, maltIn, boiling, chilling }: Scene): void {
    if (brewId !== null && brewId !== this.#brewId && this.#used) [this.vessels, this.#used] = [this.#fill(), false];
    this.#brewId = brewId;
    const { vessel } = this.description.mash;
    const tun = this.vessels[vessel];
    tun.grain = maltIn ? (tun.grain ?? this.models[vessel].room) : null;
    this.#used ||= maltIn || boiling;
    this.#chilling = chilling;
  }

  inject(fault: Fault, vessel: Vessel): void {
    if (fault === 'none') for (const each of this.#names) this.#faults[each].clear();
    else this.#faults[vessel].add(fault);
    const anywhere = (wanted: Fault): boolean => this.#names.some((each) => this.#faults[each].has(wanted));
    this.#status = {
      ...HEALTHY,
      lowWater: anywhere('float-open'),
      stopPressed: anywhere('stop-button'),
      faults: this.description.vessels
        .filter(({ name }) => this.#faults[name].has('output-failed'))
        .map(({ name, heaters }) => ({
          outputs: heaters.slice(0, 1),
          text: `The simulated ${name} relay does not answer.`,
        })),
    };
  }

  /** No simulated time passes while the process is down, so the temperatures are stored with a brew. */
  memory(): unknown {
    return { ...this.vessels, used: this.#used };
  }

  recall(memory: unknown, brewId: string): void {
    const { data } = memorySchema.safeParse(memory);
    this.#brewId = brewId;
    if (!data) return;
    this.vessels = byName(this.#names, (name) => data[name] ?? this.vessels[name]);
    this.#used = data.used;
  }

  #fill(): Record<Vessel, VesselState> {
    return byName(this.#names, (name) => freshlyFilled(this.models[name]));
  }

  #watts({ name, heaters }: VesselDescription): number {
    const faults = this.#faults[name];
    if (faults.has('element-dead') || (this.fittings.contactor && !this.#levels.contactor)) return 0;
    const live = heaters.filter((heater, index) => this.#levels[heater] || (index === 0 && faults.has('relay-welded')));
    return live.reduce((sum, heater) => sum + (this.fittings[heater]?.watts ?? 0), 0);
  }

  #read(vessel: Vessel): number | null {
    const faults = this.#faults[vessel];
    if (faults.has('probe-silent')) return null;
    if (faults.delete('probe-glitch')) return POWER_ON_READING;
    if (faults.has('overheat')) return OVERHEATED_READING;
    if (faults.has('probe-frozen')) return this.#lastReading[vessel] ?? null;
    // A DS18B20: a little noise, in sixteenths of a degree. Seeded, so that a run can be repeated.
    this.#noise = (this.#noise * 48271) % 2147483647;
    const noise = (this.#noise / 2147483647 - 0.5) * 0.06;
    return (this.#lastReading[vessel] = Math.round((this.vessels[vessel].probe + noise) * 16) / 16);
  }
}
