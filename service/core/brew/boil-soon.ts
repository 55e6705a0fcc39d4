import type { Stage } from '../../api/types.js';
import type { Observation, Surroundings } from './activity.js';
import { Steady } from './arrival.js';

/** In the middle of two to five minutes, as the pace is only known roughly. */
const NOTICE_SECONDS = 200;
const SMOOTHING_SECONDS = 15;
/** Further down, a steep rise is hot wort running in. */
const WITHIN_DEGREES = 25;

/** Calls the brewer once on the way to a boil, in time to take the lid off. */
export class BoilSoon {
  #called = false;
  #slope = 0;
  readonly #steady = new Steady();

  /** `levelling` says that the reading has all but stopped, as it does where wort boils lower than was thought. */
  update(world: Surroundings, stage: Stage, observation: Observation, boilsAt: number, levelling: boolean): void {
    const { reading, slope, seconds } = observation;
    if (this.#called || reading === null) return;
    this.#slope += (slope - this.#slope) * Math.min(1, seconds / SMOOTHING_SECONDS);
    const toGo = Math.min(boilsAt, world.lastBoiledAt ?? Infinity) - reading;
    const near = toGo < WITHIN_DEGREES && reading < boilsAt && toGo <= this.#slope * NOTICE_SECONDS;
    this.#called = this.#steady.update(near, observation) || levelling;
    if (!this.#called) return;
    const when = levelling ? 'may be boiling already' : 'will boil in a few minutes';
    world.emit({ type: 'boil-soon', stage, text: `The wort ${when}. Take the lid off, and watch for a boil-over.` });
  }
}
