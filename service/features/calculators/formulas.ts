// Brewing arithmetic, in °C, litres, kilograms and metres.
import { toFahrenheit } from '../../core/units/temperature.js';

/** The share of the grain's weight that dissolves in the mash. */
const GRAIN_YIELD = 0.8;

/** Brix and Plato both measure sugar by weight, and differ by less than a hydrometer shows. */
export const gravityOfBrix = (brix: number): number => 1 + brix / (258.6 - (227.1 * brix) / 258.2);

/** The exact inverse of `gravityOfBrix`, so that a conversion there and back changes nothing. */
export const brixOfGravity = (gravity: number): number =>
  (258.6 * (gravity - 1)) / (1 + (227.1 / 258.2) * (gravity - 1));

export const firstWortBrix = (grainKg: number, litres: number): number =>
  (100 * GRAIN_YIELD * grainKg) / (GRAIN_YIELD * grainKg + litres);

function waterExpansion(celsius: number): number {
  const t = toFahrenheit(celsius);
  return 1.00130346 - 1.34722124e-4 * t + 2.04052596e-6 * t ** 2 - 2.32820948e-9 * t ** 3;
}

export const correctHydrometer = (reading: number, sample: number, calibration: number): number =>
  (reading * waterExpansion(sample)) / waterExpansion(calibration);

// Boiling and diluting change the water alone, so volume × (gravity − 1) stays the same.
export const gravityAtVolume = (volume: number, gravity: number, newVolume: number): number =>
  1 + (volume * (gravity - 1)) / newVolume;
export const volumeAtGravity = (volume: number, gravity: number, newGravity: number): number =>
  (volume * (gravity - 1)) / (newGravity - 1);

export interface StrikeInput {
  rest: number;
  grainKg: number;
  litres: number;
  grainTemperature: number;
  grainHeatRatio: number;
  equipmentAdjust: number;
}

/** Palmer's formula: the water gives up the heat that brings the grain to the rest. */
export function strikeTemperature(input: StrikeInput): number {
  const { rest, grainKg, litres, grainTemperature, grainHeatRatio, equipmentAdjust } = input;
  return ((grainHeatRatio * grainKg) / litres) * (rest - grainTemperature) + rest + equipmentAdjust;
}

export const alcoholByVolume = (original: number, final: number): number => (original - final) * 131.25;

/** The longer formula, which allows for the strength of the beer. */
export const alcoholByVolumeStrong = (original: number, final: number): number =>
  ((76.08 * (original - final)) / (1.775 - original)) * (final / 0.794);

export const apparentAttenuation = (original: number, final: number): number =>
  (100 * (original - final)) / (original - 1);

/** In hPa, by the International Standard Atmosphere. */
export const pressureAtAltitude = (metres: number): number => 1013.25 * (1 - 2.25577e-5 * metres) ** 5.25588;

/** Antoine's equation for water, whose constants are for mmHg. */
export const boilingPoint = (hectopascals: number): number =>
  1730.63 / (8.07131 - Math.log10(hectopascals * 0.750062)) - 233.426;
