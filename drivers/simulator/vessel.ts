// One heated vessel: an element that stores heat, liquid that loses it, grain, a chiller, and a probe that lags.
import * as z from 'zod';

export const WATER_JOULES_PER_LITRE = 4186;
const STEEL_JOULES_PER_KG = 500;
export const MALT_JOULES_PER_KG = 1750;
const MALT_WARMS_IN_SECONDS = 40;
const PROBE_IN_AIR_SECONDS = 90;
/** What is left to heat when there is no liquid. */
const DRY_JOULES = 3000;

export interface VesselModel {
  litres: number;
  steelKg: number;
  grainKg: number;
  /** To the room, and to the chiller's water, in W/K. */
  loss: number;
  chiller: number;
  /** In seconds. */
  elementLag: number;
  probeLag: number;
  room: number;
  tapWater: number;
  boilsAt: number;
}

export const vesselState = z.object({
  liquid: z.number(),
  probe: z.number(),
  /** The heat leaving the element. */
  watts: z.number(),
  /** The malt's temperature; null when there is none in the vessel. */
  grain: z.number().nullable(),
});
export type VesselState = z.output<typeof vesselState>;

export interface Conditions {
  watts: number;
  /** What wort that passes through takes away. */
  drawnWatts: number;
  chilling: boolean;
  dry: boolean;
  probeInAir: boolean;
}

/** How much of the way to its goal a lagging value goes. */
export const shareOf = (seconds: number, lag: number): number => 1 - Math.exp(-seconds / lag);

export const joulesPerKelvin = ({ litres, steelKg }: VesselModel): number =>
  litres * WATER_JOULES_PER_LITRE + steelKg * STEEL_JOULES_PER_KG;

export function filledAt(temperature: number): VesselState {
  return { liquid: temperature, probe: temperature, watts: 0, grain: null };
}

/** Returns the joules that the malt took. */
export function warmMalt(state: { grain: number | null }, liquid: number, grainKg: number, seconds: number): number {
  if (state.grain === null) return 0;
  const warming = (liquid - state.grain) * shareOf(seconds, MALT_WARMS_IN_SECONDS);
  state.grain += warming;
  return warming * grainKg * MALT_JOULES_PER_KG;
}

/** A probe's next temperature. `around` is null for one that hangs in the air. */
export function probeAfter(probe: number, around: number | null, model: VesselModel, seconds: number): number {
  const lag = around === null ? PROBE_IN_AIR_SECONDS : model.probeLag;
  return probe + ((around ?? model.room) - probe) * shareOf(seconds, lag);
}

/** Moves the state on by at most a second or so. */
export function heatVessel(state: VesselState, model: VesselModel, conditions: Conditions, seconds: number): void {
  state.watts += (conditions.watts - state.watts) * shareOf(seconds, model.elementLag);
  let joules = (state.watts - conditions.drawnWatts - model.loss * (state.liquid - model.room)) * seconds;
  if (conditions.chilling) joules -= model.chiller * (state.liquid - model.tapWater) * seconds;
  joules -= warmMalt(state, state.liquid, model.grainKg, seconds);
  const capacity = conditions.dry ? DRY_JOULES : joulesPerKelvin(model);
  state.liquid = Math.min(conditions.dry ? Infinity : model.boilsAt, state.liquid + joules / capacity);
  state.probe = probeAfter(state.probe, conditions.probeInAir ? null : state.liquid, model, seconds);
}
