import type { Stage } from '../../api/types.js';
import type { Observation, Surroundings } from './activity.js';
import { Steady } from './arrival.js';

/** In the middle of two to five minutes, as the pace is only known roughly. */
const NOTICE_SECONDS = 200;
const SMOOTHING_SECONDS = 15;
/** °C a second. A rise that is steeper, or that has faded to this share of its average, is hot wort running in. */
const HEATING = { steepest: 8 / 60, fadedTo: 0.75 };
/** After a pause or a top-up that has cost this much, the boil is a new one to be called to. */
const SET_BACK = 5;

/** Calls the brewer on the way to a boil, in time to take the lid off. */
export class BoilSoon {
  #calledAt: number | null = null;
  #slope = 0;
  readonly #steady = new Steady();

  /** `levelling` says that the reading has all but stopped, as it does where wort boils lower than was thought. */
  update(world: Surroundings, stage: Stage, observation: Observation, boilsAt: number, levelling: boolean): void {
    const { reading, slope, seconds } = observation;
    if (reading === null) return;
    this.#slope += (slope - this.#slope) * Math.min(1, seconds / SMOOTHING_SECONDS);
    if (this.#calledAt !== null && reading > this.#calledAt - SET_BACK) return;
    const toGo = Math.min(boilsAt, world.lastBoiledAt ?? Infinity) - reading;
    const heats = Math.max(slope, this.#slope) < HEATING.steepest && slope >= HEATING.fadedTo * this.#slope;
    const near = heats && reading < boilsAt && toGo <= this.#slope * NOTICE_SECONDS;
    this.#calledAt = this.#steady.update(near, observation) || levelling ? reading : null;
    if (this.#calledAt === null) return;
    const when = levelling ? 'may be boiling already' : 'will boil in a few minutes';
    world.emit({ type: 'boil-soon', stage, text: `The wort ${when}. Take the lid off, and watch for a boil-over.` });
  }
}
