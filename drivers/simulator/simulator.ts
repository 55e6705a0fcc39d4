import { z } from 'zod';
import type { Stage, Vessel } from '../../service/api/types.js';
import { ALL_OFF } from '../../service/core/control/switching.js';
import type { Fitting, Fittings, Levels } from '../../service/core/control/switching.js';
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

const VESSELS = ['kettle', 'sparge'] as const;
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
  pump: solidState(),
  buzzer: solidState(),
  contactor: solidState(),
};

const MALT_IN: Stage[] = ['rest', 'iodine', 'mash-out', 'malt-out'];
const POWER_ON_READING = 85;
const OVERHEATED_READING = 118;

const vesselState = z.object({
  liquid: z.number(),
  probe: z.number(),
  watts: z.number(),
  grain: z.number().nullable(),
});
const memorySchema = z.object({ kettle: vesselState, sparge: vesselState, used: z.boolean() });

export interface SimulatorOptions {
  kettle?: Partial<VesselModel>;
  sparge?: Partial<VesselModel>;
  fittings?: Fittings;
}

/** A kettle and a sparge vessel, with a brewer who adds the malt and runs the chiller when the brew says so. */
export class Simulator implements Rig {
  readonly fittings: Fittings;
  readonly models: Record<Vessel, VesselModel>;
  vessels: Record<Vessel, VesselState>;
  /** Raw readings from outside, in place of the built-in ones. */
  outsideReadings: RawReadings = {};
  readonly #faults: Record<Vessel, Set<Fault>> = { kettle: new Set(), sparge: new Set() };
  readonly #lastReading: Partial<Record<Vessel, number>> = {};
  #levels: Readonly<Levels> = ALL_OFF;
  #status = HEALTHY;
  #chilling = false;
  /** The kettle holds an earlier brew's wort. */
  #used = false;
  #noise = 1;

  constructor({ kettle, sparge, fittings = FITTINGS }: SimulatorOptions = {}) {
    this.fittings = fittings;
    this.models = { kettle: { ...KETTLE, ...kettle }, sparge: { ...SPARGE, ...sparge } };
    this.vessels = this.#fill();
  }

  probeNames(): readonly Vessel[] {
    return VESSELS;
  }

  takeReadings(): RawReadings {
    return { kettle: this.#read('kettle'), sparge: this.#read('sparge'), ...this.outsideReadings };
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
    for (const vessel of VESSELS) {
      const faults = this.#faults[vessel];
      const conditions = {
        watts: this.#watts(vessel),
        chilling: this.#chilling,
        dry: faults.has('dry'),
        probeInAir: faults.has('probe-out'),
      };
      heatVessel(this.vessels[vessel], this.models[vessel], conditions, ms / 1000);
    }
  }

  /** Does by hand what a brewer would do at this stage. */
  attend(stage: Stage, waiting: boolean): void {
    if (stage === 'prepare' && this.#used) [this.vessels, this.#used] = [this.#fill(), false];
    const { kettle } = this.vessels;
    kettle.grain = MALT_IN.includes(stage) ? (kettle.grain ?? this.models.kettle.room) : null;
    this.#used ||= kettle.grain !== null || stage === 'boil';
    this.#chilling = (stage === 'chill' || stage === 'cool') && !waiting;
  }

  inject(fault: Fault, vessel: Vessel): void {
    if (fault === 'none') for (const each of VESSELS) this.#faults[each].clear();
    else this.#faults[vessel].add(fault);
    const anywhere = (wanted: Fault): boolean => VESSELS.some((each) => this.#faults[each].has(wanted));
    this.#status = {
      ...HEALTHY,
      lowWater: anywhere('float-open'),
      stopPressed: anywhere('stop-button'),
      faults: VESSELS.filter((each) => this.#faults[each].has('output-failed')).map((each) => ({
        outputs: [each === 'kettle' ? 'primary' : 'sparge'],
        text: `The simulated ${each} relay does not answer.`,
      })),
    };
  }

  /** No simulated time passes while the process is down, so the temperatures are stored with a brew. */
  memory(): unknown {
    return { ...this.vessels, used: this.#used };
  }

  recall(memory: unknown): void {
    const { data } = memorySchema.safeParse(memory);
    if (data) [this.vessels, this.#used] = [{ kettle: data.kettle, sparge: data.sparge }, data.used];
  }

  #fill(): Record<Vessel, VesselState> {
    return { kettle: freshlyFilled(this.models.kettle), sparge: freshlyFilled(this.models.sparge) };
  }

  #watts(vessel: Vessel): number {
    const faults = this.#faults[vessel];
    const { primary, secondary, sparge, contactor } = this.#levels;
    if (faults.has('element-dead') || (this.fittings.contactor && !contactor)) return 0;
    const welded = faults.has('relay-welded');
    const watts = (fitting: Fitting | undefined, on: boolean): number => (on ? (fitting?.watts ?? 0) : 0);
    if (vessel === 'sparge') return watts(this.fittings.sparge, sparge || welded);
    return watts(this.fittings.primary, primary || welded) + watts(this.fittings.secondary, secondary);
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
