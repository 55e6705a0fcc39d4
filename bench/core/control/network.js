// The physics that the breweries are built from: bodies that hold heat, and the ways in which it moves between them.
// Every function is one second.
import { seeded } from './plant.js';

export const ROOM = 18;
export const COLD_WATER = 15;

/** J/K. */
export const capacityOf = ({ litres = 0, steelKg = 0, maltKg = 0 }) => 4186 * litres + 500 * steelKg + 1750 * maltKg;

/** W/K that a stream carries. */
export const carriedBy = (litresAMinute) => capacityOf({ litres: litresAMinute / 60 });

/** The share of a gap that a first-order lag closes. */
export const closes = (lagSeconds) => -Math.expm1(-1 / lagSeconds);

/**
 * A body is at one temperature throughout. It loses `leak` W/K at 68 °C. The share `steam` of that is evaporation,
 * which grows with the cube of the warmth, up to `steamLevelsAt`.
 */
export const body = (capacity, leak = 0, steam = 0.8, steamLevelsAt = 100) => ({
  temperature: COLD_WATER,
  capacity,
  leak,
  steam,
  steamLevelsAt,
});

/** Equal bodies that together make one. */
export const slices = (count, capacity, leak, steam) =>
  Array.from({ length: count }, () => body(capacity / count, leak / count, steam));

export function meanOf(bodies) {
  let sum = 0;
  for (const { temperature } of bodies) sum += temperature;
  return sum / bodies.length;
}

export function warm(target, joules) {
  target.temperature = Math.min(100, target.temperature + joules / target.capacity);
}

export function cool(target) {
  const { temperature, leak, steam, steamLevelsAt } = target;
  const evaporation = ((Math.min(temperature, steamLevelsAt) - ROOM) / (68 - ROOM)) ** 2;
  warm(target, leak * (ROOM - temperature) * (1 + steam * (evaporation - 1)));
}

/** Something of this heat capacity and temperature becomes part of a body. */
export function absorb(target, capacity, temperature) {
  target.capacity += capacity;
  warm(target, capacity * (temperature - target.temperature));
}

/** Two bodies touch, at `wattsPerKelvin`. However great that is, they only meet. */
export function touch(one, other, wattsPerKelvin) {
  const perJoule = 1 / one.capacity + 1 / other.capacity;
  const joules = (closes(1 / (wattsPerKelvin * perJoule)) * (one.temperature - other.temperature)) / perJoule;
  warm(one, -joules);
  warm(other, joules);
}

export function blend(bodies, wattsPerKelvin) {
  for (let i = 1; i < bodies.length; i++) touch(bodies[i - 1], bodies[i], wattsPerKelvin);
}

/** A stream runs down through layers, but for the share `channelled`. Returns the temperature at which it leaves. */
export function percolate(layers, entering, stream, channelled) {
  const through = stream * (1 - channelled);
  const leaving = channelled * entering + (1 - channelled) * layers.at(-1).temperature;
  for (let i = layers.length - 1; i >= 0; i--) {
    warm(layers[i], through * ((layers[i - 1]?.temperature ?? entering) - layers[i].temperature));
  }
  return leaving;
}

const EDDY_SECONDS = 12;
const HISS = 0.02;

/** A digital probe. `eddies` is the standard deviation of the slow noise that rising water makes at full power. */
export class Thermometer {
  sensed = COLD_WATER;
  #eddy = 0;
  #random;

  constructor(seed, { lag, eddies = 0, resolution = 1 / 16 }) {
    Object.assign(this, { lag, eddies, resolution });
    this.#random = seeded(seed);
  }

  sense(temperature, power = 0, lag = this.lag) {
    this.sensed += closes(lag) * (temperature - this.sensed);
    const renewed = Math.sqrt(power * closes(EDDY_SECONDS / 2)) * this.eddies * this.#normal();
    this.#eddy += renewed - closes(EDDY_SECONDS) * this.#eddy;
  }

  read() {
    return this.resolution * Math.round((this.sensed + this.#eddy + HISS * this.#normal()) / this.resolution);
  }

  #normal() {
    return 2 * (this.#random() + this.#random() + this.#random()) - 3;
  }
}
