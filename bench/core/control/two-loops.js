// The usual answer to a grain probe, as a rival: an outer PI loop moves the target of an inner PID loop.
// It runs beside the controller, not in it, with timers that likewise go by the grain's probe.
import { GrainScore, STEP_MASH } from './brew-day.js';
import { STIR_IN_SECONDS } from './breweries.js';
import { pulse } from './peers.js';

const MAX_DIFFERENCE = 3;
const TOLERANCE = 0.3;
const SLOPE_SECONDS = 10;
/** As under kettled, a grain that has stopped gaining is taken to have arrived. */
const STALL = { seconds: 600, degrees: 0.1 };

/**
 * The inner loop's probe, and gains for each kind: °C per °C or duty per °C, with integral and derivative times in s.
 * They are from a search for the least overshoot, RMS error, scald and ramp time on that kind's seeds 0 to 7.
 */
export const TWO_LOOPS = {
  'malt pipe, grain probe': {
    probe: 'kettle',
    gains: { outer: 0.56, outerTime: 2000, inner: 1.3, innerTime: 150, ahead: 15 },
  },
  RIMS: { probe: 'outlet', gains: { outer: 0.5, outerTime: Infinity, inner: 1.8, innerTime: 40, ahead: 2.2 } },
  HERMS: { probe: 'outlet', gains: { outer: 0.77, outerTime: 3000, inner: 0.38, innerTime: Infinity, ahead: 170 } },
};

/** A PI loop whose integral stands still while its output is pinned. */
function loop(gain, integralSeconds, least, most) {
  let integral = 0;
  return (error) => {
    const output = gain * error + integral;
    if (error > 0 ? output < most : output > least) integral += (gain * error) / integralSeconds;
    return Math.min(most, Math.max(least, output));
  };
}

export function brewByTwoLoops(brewery, { probe, gains }) {
  const outer = loop(gains.outer, gains.outerTime, -MAX_DIFFERENCE, MAX_DIFFERENCE);
  const inner = loop(gains.inner, gains.innerTime, 0, 1);
  const score = new GrainScore();
  let smoothed = brewery.readings()[probe];

  /** Returns the grain's reading. */
  function second(target) {
    const { mash, [probe]: wort } = brewery.readings();
    const slope = (wort - smoothed) / SLOPE_SECONDS;
    smoothed += slope;
    const duty = target === null ? 0 : inner(target + outer(target - mash) - wort - gains.ahead * slope);
    brewery.advance({ [brewery.heater]: pulse(duty, brewery.seconds), pump: 1 });
    return mash;
  }

  function reach(target, scored) {
    for (let [waited, before] = [1, -Infinity]; ; waited++) {
      const grain = second(target);
      if (scored) score.add(brewery, target, false);
      if (grain >= target - TOLERANCE) return;
      if (waited % STALL.seconds > 0) continue;
      if (grain - before < STALL.degrees) return;
      before = grain;
    }
  }

  reach(STEP_MASH.strike, false);
  brewery.addMalt();
  for (let waited = 0; waited < STIR_IN_SECONDS; waited++) second(null);
  for (const { temperature, minutes } of [...STEP_MASH.rests, STEP_MASH.mashOut]) {
    reach(temperature, true);
    for (let rested = 0; rested < 60 * minutes; rested++) {
      second(temperature);
      score.add(brewery, temperature, true);
    }
  }
  return score.figures;
}
