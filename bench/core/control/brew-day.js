// A brewer's day at one of the breweries, under the whole controller, and how the grain fared.
import { STIR_IN_SECONDS } from './breweries.js';

export const STEP_MASH = {
  name: 'Step mash',
  strike: 55.5,
  rests: [
    { temperature: 52, minutes: 15 },
    { temperature: 63, minutes: 35 },
    { temperature: 72, minutes: 20 },
  ],
  mashOut: { temperature: 78, minutes: 10 },
  boil: { minutes: 5 },
};

/** What the brewer does at a prompt, and the seconds until the answer. Others are answered at once. */
const CHORES = {
  'add-malt': { begin: (brewery) => brewery.addMalt(), seconds: STIR_IN_SECONDS },
  'remove-malt': { begin: (brewery) => brewery.liftMalt(), seconds: 600 },
};
const LONGEST_SECONDS = 10 * 3600;

/** The true temperatures through the rests after the first, which the strike sets. In °C, but for `rampMinutes`. */
export class GrainScore {
  #worst = { overshoot: 0, behind: 0, catchUp: 0, scald: 0 };
  #squares = 0;
  #timedSeconds = 0;
  #rampSeconds = 0;
  #first = null;
  #rest = null;

  /** One second of a rest, or of the way to it. `timed` is whether its timer runs. */
  add({ grain, hottest }, target, timed) {
    this.#first ??= target;
    if (target === this.#first) return;
    const worst = this.#worst;
    worst.overshoot = Math.max(worst.overshoot, grain - target);
    worst.scald = Math.max(worst.scald, hottest - target);
    if (!timed) return void this.#rampSeconds++;
    if (this.#rest?.target !== target) {
      worst.catchUp = this.#catchUp;
      worst.behind = Math.max(worst.behind, target - grain);
      this.#rest = { target, began: grain };
    }
    this.#rest.ended = grain;
    this.#squares += (grain - target) ** 2;
    this.#timedSeconds++;
  }

  get #catchUp() {
    return Math.max(this.#worst.catchUp, this.#rest ? this.#rest.ended - this.#rest.began : 0);
  }

  /**
   * `behind`: how cold the grain was when a timer started. `catchUp`: how much it warmed while one ran.
   * `scald`: how far the hottest wort passed the target.
   */
  get figures() {
    const rms = Math.sqrt(this.#squares / this.#timedSeconds);
    return { ...this.#worst, catchUp: this.#catchUp, rms, rampMinutes: this.#rampSeconds / 60 };
  }
}

/**
 * Brews on `kettle`, from `startKettle` for `brewery.rig`, until the stage `until`. Throws at an alarm.
 * `watch()` is called after each second, and `readings()` stands in for the brewery's own.
 */
export async function brewDay(brewery, kettle, options = {}) {
  const { schedule = STEP_MASH, until = 'malt-out', watch, readings = () => brewery.readings() } = options;
  const score = new GrainScore();
  kettle.step(5, readings());
  await kettle.ok('schedule/set', schedule);
  await kettle.ok('brew/start');
  let answerAt = null;
  while (kettle.stage !== until) {
    const { prompt } = kettle;
    if (prompt && answerAt === null) {
      CHORES[prompt]?.begin(brewery);
      answerAt = brewery.seconds + (CHORES[prompt]?.seconds ?? 0);
    }
    if (prompt && brewery.seconds >= answerAt) {
      await kettle.ok('brew/confirm', { prompt });
      answerAt = null;
    }
    brewery.advance(kettle.step(1, readings()));
    const { stage, target, timer, alarms } = kettle.state;
    if (alarms.length > 0) throw new Error(`${alarms[0].id} after ${brewery.seconds} s, in ${stage}`);
    if (brewery.seconds > LONGEST_SECONDS) throw new Error(`stuck in ${stage}`);
    if (stage === 'rest' || stage === 'mash-out') score.add(brewery, target, timer?.state === 'running');
    await watch?.();
  }
  return score.figures;
}
