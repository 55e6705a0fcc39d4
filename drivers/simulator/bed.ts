// A mash that is not stirred, in a malt pipe or a tun: wort comes in at the top, and warms it one layer after another.
import * as z from 'zod';
import { WATER_JOULES_PER_LITRE, joulesPerKelvin, shareOf, warmMalt } from './vessel.js';
import type { VesselModel } from './vessel.js';

const LAYERS = 3;
/** How long its layers take to even out with no flow. */
const EVENS_OUT_IN_SECONDS = { water: 60, mash: 2400 };
const LITRES_A_MINUTE = { water: 8, mash: 5 };

export const bedState = z.object({
  /** From the top down. */
  layers: z.array(z.number()).length(LAYERS),
  /** The temperature of malt that has just gone in, until it has caught up; null with none. */
  grain: z.number().nullable(),
});
export type BedState = z.output<typeof bedState>;

export const bedAt = (temperature: number): BedState => ({
  layers: Array<number>(LAYERS).fill(temperature),
  grain: null,
});

export const meanOf = ({ layers }: BedState): number => layers.reduce((sum, layer) => sum + layer) / LAYERS;
export const middleOf = ({ layers }: BedState): number => layers[LAYERS >> 1] as number;
export const bottomOf = ({ layers }: BedState): number => layers.at(-1) as number;

const contentsOf = ({ grain }: BedState): 'water' | 'mash' => (grain === null ? 'water' : 'mash');

/** The heat that the pump's flow carries, in W/K. */
export const flowThrough = (bed: BedState): number => (LITRES_A_MINUTE[contentsOf(bed)] / 60) * WATER_JOULES_PER_LITRE;

export interface Feed {
  /** The wort that comes in, and its flow in W/K. */
  inlet: number;
  flow: number;
  /** Heat that reaches the lowest layer through a false bottom. */
  wattsFromBelow: number;
}

/** Moves the state on by at most a second or so. */
export function feedBed(
  bed: BedState,
  model: VesselModel,
  { inlet, flow, wattsFromBelow }: Feed,
  seconds: number,
): void {
  const mean = meanOf(bed);
  const evening = shareOf(seconds, EVENS_OUT_IN_SECONDS[contentsOf(bed)]);
  const lost = warmMalt(bed, mean, model.grainKg, seconds) + model.loss * (mean - model.room) * seconds;
  const capacity = joulesPerKelvin(model) / LAYERS;
  bed.layers = bed.layers.map((layer, index, layers) => {
    const watts = flow * ((layers[index - 1] ?? inlet) - layer) + (index === LAYERS - 1 ? wattsFromBelow : 0);
    return Math.min(model.boilsAt, layer + (mean - layer) * evening + (watts * seconds - lost / LAYERS) / capacity);
  });
}
