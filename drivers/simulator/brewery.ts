// The physics of a whole rig, put together from its description: its vessels, and the way from one of them to the grain.
import * as z from 'zod';
import type { Vessel } from '../../service/api/types.js';
import { byName } from '../../service/core/control/switching.js';
import { vesselNamed } from '../../service/core/rig/description.js';
import type { RigDescription, VesselDescription } from '../../service/core/rig/description.js';
import { bedAt, bedState, bottomOf, feedBed, flowThrough, meanOf, middleOf } from './bed.js';
import type { BedState } from './bed.js';
import { TUN, modelOf } from './models.js';
import type { Amounts, Pour } from './scene.js';
import {
  MALT_JOULES_PER_KG,
  WATER_JOULES_PER_LITRE,
  filledAt,
  heatVessel,
  joulesPerKelvin,
  probeAfter,
  vesselState,
} from './vessel.js';
import type { VesselModel, VesselState } from './vessel.js';

/** The share of a kettle's liquid that is under and around its malt pipe, and what passes between them in W/K. */
const OUTSIDE_PIPE = 0.3;
const THROUGH_PIPE = 30;
/** How much of the way to the tank's temperature the wort gets in the coil. */
const COIL = { stirred: 0.8, still: 0.65 };
/** A probe in a hose, which cools slowly once the wort stands. */
const OUTLET_LAG_SECONDS = { flowing: 5, standing: 900 };

/** What the elements suit. Less would heat like a dry kettle, and more like one with a dead element. */
const LITRES = { least: 6, most: 60 };
const MOST_GRAIN_KG = 20;

const mashState = z.object({
  /** Null while the mash's vessel is one body of liquid. */
  bed: bedState.nullable(),
  grainProbe: z.number(),
  wortProbe: z.number(),
  /** A boil kettle beside a tun has been given its wort. */
  runOff: z.boolean(),
});
export const breweryMemory = z.object({ mash: mashState.optional() }).catchall(vesselState);

/** What acts on the rig for a moment. */
export interface Forces {
  watts(vessel: VesselDescription): number;
  isDry(vessel: Vessel): boolean;
  isInAir(probe: string): boolean;
  flowing: boolean;
  stirring: boolean;
  chilling: boolean;
}

/** A probe that the settings choose is named for its vessel. */
export const probeIn = ({ name, probe }: VesselDescription): string => ('name' in probe ? probe.name : name);

export class Brewery {
  readonly models: Record<Vessel, VesselModel>;
  readonly vessels: Record<Vessel, VesselState>;
  readonly #tun = { ...TUN };
  #mash: z.output<typeof mashState>;

  /** It starts full of tap water, but for a boil kettle beside a tun. */
  constructor(
    readonly rig: RigDescription,
    readonly sizes: Partial<Record<Vessel, Partial<VesselModel>>>,
  ) {
    const names = rig.vessels.map(({ name }) => name);
    const { tapWater } = TUN;
    const { ownTun } = rig.mash;
    this.#mash = { bed: ownTun ? bedAt(tapWater) : null, grainProbe: tapWater, wortProbe: tapWater, runOff: false };
    this.models = byName(names, (name) => ({ ...modelOf(vesselNamed(rig, name), rig), ...sizes[name] }));
    this.vessels = byName(names, (name) => filledAt(this.models[name][this.isEmpty(name) ? 'room' : 'tapWater']));
  }

  /** The true mean temperature of the mash, which no probe reads. */
  get mash(): number {
    return this.#mash.bed ? meanOf(this.#mash.bed) : this.vessels[this.rig.mash.vessel].liquid;
  }

  isEmpty(vessel: Vessel): boolean {
    return this.rig.mash.ownTun && vessel === this.rig.boil && !this.#mash.runOff;
  }

  temperatureOf(probe: string): number {
    const vessel = this.rig.vessels.find((each) => probeIn(each) === probe);
    if (vessel) return this.vessels[vessel.name].probe;
    return probe === this.rig.mash.grainProbe ? this.#mash.grainProbe : this.#mash.wortProbe;
  }

  /** Sets how much the tun and the kettle hold, and leaves their temperatures. The `sizes` that it was given win. */
  measureOut({ mashLitres, boilLitres, grainKg }: Amounts, pours: readonly Pour[], inKettle: boolean): void {
    const { boil, mash } = this.rig;
    const given = this.sizes[boil];
    const litres = (wanted = TUN.litres): number => Math.min(LITRES.most, Math.max(LITRES.least, wanted));
    const added = pours.reduce((sum, pour) => sum + ('litres' in pour ? pour.litres : 0), 0);
    const first = (mash.ownTun ? undefined : given?.litres) ?? litres(mashLitres);
    const holder = this.#mashModel;
    holder.litres = Math.min(first + added, Math.max(first, LITRES.most));
    holder.grainKg = given?.grainKg ?? Math.min(grainKg ?? TUN.grainKg, MOST_GRAIN_KG);
    if (inKettle) this.models[boil].litres = given?.litres ?? litres(boilLitres ?? holder.litres);
  }

  /** It is stirred in at once, and the whole mash evens out. */
  pour(pour: Pour): void {
    const model = this.#mashModel;
    const { bed } = this.#mash;
    const kettle = this.rig.mash.ownTun ? null : this.vessels[this.rig.mash.vessel];
    const holder = bed ?? (kettle as VesselState);
    const held = joulesPerKelvin(model) + model.grainKg * MALT_JOULES_PER_KG;
    const share = 'litres' in pour ? 1 / (1 + held / (pour.litres * WATER_JOULES_PER_LITRE)) : 1;
    const added = 'litres' in pour ? pour.temperature : Math.max(this.mash, pour.upTo);
    const mixed = this.mash + (added - this.mash) * share;
    bed?.layers.fill(mixed);
    if (kettle) kettle.liquid = mixed;
    if (holder.grain !== null) holder.grain = mixed;
  }

  setMalt(isIn: boolean): void {
    const { vessel, grainProbe, ownTun } = this.rig.mash;
    const [state, { room }] = [this.vessels[vessel], this.models[vessel]];
    // A kettle with a probe in the grain has a malt pipe, which parts its liquid in two.
    if (!ownTun && grainProbe !== null) {
      if (isIn) this.#mash.bed ??= bedAt(state.liquid);
      else this.#liftPipe(state);
    }
    const holder = this.#mash.bed ?? state;
    holder.grain = isIn ? (holder.grain ?? room) : null;
  }

  /** Gives an empty boil kettle what is in the tun. */
  runOff(): void {
    if (!this.isEmpty(this.rig.boil)) return;
    this.vessels[this.rig.boil].liquid = this.mash;
    this.#mash.runOff = true;
  }

  /** By at most a second or so. */
  advance(forces: Forces, seconds: number): void {
    const { mash, boil } = this.rig;
    const { bed } = this.#mash;
    const drawnWatts = bed ? this.#circulate(bed, forces, seconds) : 0;
    for (const vessel of this.rig.vessels) {
      const { name } = vessel;
      const feedsBed = bed !== null && name === mash.vessel;
      const conditions = {
        watts: forces.watts(vessel),
        drawnWatts: feedsBed ? drawnWatts : 0,
        chilling: forces.chilling && name === boil,
        dry: forces.isDry(name) || this.isEmpty(name),
        probeInAir: forces.isInAir(probeIn(vessel)),
      };
      const model = feedsBed && !mash.ownTun ? partOf(this.models[name], OUTSIDE_PIPE) : this.models[name];
      heatVessel(this.vessels[name], model, conditions, seconds);
    }
    if (mash.grainProbe === null) return;
    const around = forces.isInAir(mash.grainProbe) ? null : bed ? middleOf(bed) : this.mash;
    this.#mash.grainProbe = probeAfter(this.#mash.grainProbe, around, TUN, seconds);
  }

  memory(): object {
    return { ...this.vessels, mash: this.#mash };
  }

  recall(memory: z.output<typeof breweryMemory>): void {
    for (const { name } of this.rig.vessels) this.vessels[name] = memory[name] ?? this.vessels[name];
    this.#mash = memory.mash ?? this.#mash;
  }

  get #mashModel(): VesselModel {
    return this.rig.mash.ownTun ? this.#tun : this.models[this.rig.mash.vessel];
  }

  #liftPipe(kettle: VesselState): void {
    if (this.#mash.bed) kettle.liquid += (meanOf(this.#mash.bed) - kettle.liquid) * (1 - OUTSIDE_PIPE);
    this.#mash.bed = null;
  }

  /** Pumps wort from under the bed past the heat and back on top. Returns the watts that this takes from the vessel. */
  #circulate(bed: BedState, forces: Forces, seconds: number): number {
    const { vessel, ownTun, wortProbe } = this.rig.mash;
    const source = this.vessels[vessel].liquid;
    const hasCoil = ownTun && !vesselNamed(this.rig, vessel).needsFlow;
    const isDry = forces.isDry(vessel);
    // A coil has its own wort, which goes round even when the tank is dry.
    const flow = forces.flowing && (hasCoil || !isDry) ? flowThrough(bed) : 0;
    const drawn = bottomOf(bed);
    const reach = !hasCoil ? 1 : isDry ? 0 : COIL[forces.stirring ? 'stirred' : 'still'];
    const inlet = drawn + (source - drawn) * reach;
    const wattsFromBelow = ownTun || isDry ? 0 : THROUGH_PIPE * (source - drawn);
    const model = ownTun ? this.#tun : partOf(this.models[vessel], 1 - OUTSIDE_PIPE);
    feedBed(bed, model, { inlet, flow, wattsFromBelow }, seconds);
    if (wortProbe !== null) {
      const hose = { ...TUN, probeLag: OUTLET_LAG_SECONDS[flow > 0 ? 'flowing' : 'standing'] };
      const around = forces.isInAir(wortProbe) ? null : flow > 0 ? inlet : hose.room;
      this.#mash.wortProbe = probeAfter(this.#mash.wortProbe, around, hose, seconds);
    }
    return flow * (inlet - drawn) + wattsFromBelow;
  }
}

function partOf(model: VesselModel, share: number): VesselModel {
  return { ...model, litres: model.litres * share, steelKg: model.steelKg * share, loss: model.loss * share };
}
