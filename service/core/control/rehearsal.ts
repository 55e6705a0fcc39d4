// Tries PID gains on the model of a kettle, so that autotune stores only gains that it has seen do better.
import type { Gains, Settings } from '../settings/schema.js';
import { totalLag, warmth } from './kettle.js';
import type { Kettle, Lags } from './kettle.js';
import { FULL_SCALE, KI_DIVISOR, Pid, clamp } from './pid.js';

export interface Stage {
  kettle: Kettle;
  /** Only their proportions count. */
  lags: Lags;
  /** °C between the probe's readings. */
  resolution: number;
  target: number;
  timing: Settings['control'];
}

export interface Performance {
  overshoot: number;
  rms: number;
  rampSeconds: number;
}

interface Step {
  /** °C from the target. */
  offset: number;
  malt?: true;
}

const STEPS: Step[] = [{ offset: -10 }, { offset: -10, malt: true }, { offset: -2 }, { offset: 6 }];
const FIRST_RAMP = 12;
const MALT = { degrees: 3, soakSeconds: 40 };
const NOISE = 0.035;
const CLEARLY = 0.85;
const ARRIVED = 0.3;
const REST_SECONDS = 900;
const LONGEST_RAMP_SECONDS = 3600;

/** Gains around the usual rules for a lagging integrator, from timid to bold. */
export function gainsToTry({ kettle: { rate, lag }, resolution, timing }: Stage): Gains[] {
  return [0.5, 0.8, 1.3, 2, 3].flatMap((boldness) => {
    const kp = Math.min((boldness * FULL_SCALE) / (rate * lag), FULL_SCALE / 3 / resolution);
    // One step of the probe must not kick the output by much, nor by more than 0.8 °C of error does: kicks upwards
    // give heat and kicks below zero take none away, which would hold the kettle above its target.
    const greatestKd = (Math.min(FULL_SCALE / 5, 0.8 * kp) * (timing.sampleMs / 1000)) / resolution;
    return [2, 4, 8, 16].flatMap((integralLags) =>
      [0, 0.25, 0.5].map((derivativeLags) => ({
        kp: Math.ceil(kp),
        ki: Math.ceil((KI_DIVISOR * kp) / (integralLags * lag)),
        kd: Math.round(Math.min(kp * derivativeLags * lag, greatestKd)),
      })),
    );
  });
}

/** A step mash around the target. Readings cannot tell which lag is the element's, so it is tried both ways. */
export function rehearse(stage: Stage, gains: Gains): Performance[] {
  const { slow, fast } = stage.lags;
  const scale = stage.kettle.lag / totalLag(stage.lags);
  return [mash(stage, gains, slow * scale, fast * scale), mash(stage, gains, fast * scale, slow * scale)];
}

function mash(stage: Stage, gains: Gains, elementLag: number, probeLag: number): Performance {
  const { kettle, resolution, timing } = stage;
  const window = Math.round(timing.windowMs / 1000);
  const pid = new Pid();
  let liquid = stage.target + (STEPS[0] as Step).offset - FIRST_RAMP;
  let probe = liquid;
  let [flow, maltChill, second, pulse] = [0, 0, 0, 1];
  const onTheWay = new Float64Array(Math.ceil(kettle.lag - elementLag - probeLag)).fill(liquid);
  let [overshoot, squares, rampSeconds] = [0, 0, 0];

  const advance = (target: number): void => {
    // Evenly spread and repeatable, which is all that is wanted of the probe's noise.
    const noise = NOISE * (((second * second * Math.SQRT2) % 2) - 1);
    const duty = pid.update(1, resolution * Math.round((probe + noise) / resolution), target, gains, timing);
    const intoWindow = second % window;
    pulse = intoWindow === 0 || pulse === 1 || duty === 1 ? clamp(duty * window - intoWindow, 0, 1) : 0;
    flow += (pulse - flow) / (elementLag + 1);
    const soaked = maltChill / MALT.soakSeconds;
    maltChill -= soaked;
    liquid += kettle.rate * flow - kettle.loss * warmth(liquid) - soaked;
    const slot = second++ % onTheWay.length;
    probe += ((onTheWay[slot] as number) - probe) / (probeLag + 1);
    onTheWay[slot] = liquid;
    overshoot = Math.max(overshoot, liquid - target);
  };

  for (const { offset, malt } of STEPS) {
    const target = stage.target + offset;
    const giveUpAt = second + LONGEST_RAMP_SECONDS;
    if (malt) maltChill = MALT.degrees;
    for (; (liquid < target - ARRIVED || maltChill > 1) && second < giveUpAt; rampSeconds++) advance(target);
    for (let rested = 0; rested < REST_SECONDS; rested++) {
      advance(target);
      squares += (liquid - target) ** 2;
    }
  }
  return { overshoot, rms: Math.sqrt(squares / (STEPS.length * REST_SECONDS)), rampSeconds };
}

/** Lower is better. Infinity unless both overshoot and error are clearly less than the rival's, whichever lag is which. */
export function costAgainst(ours: Performance[], rival: Performance[]): number {
  return ours.reduce((sum, { overshoot, rms, rampSeconds }, index) => {
    const theirs = rival[index] as Performance;
    const slower = rampSeconds / theirs.rampSeconds;
    if (overshoot >= CLEARLY * theirs.overshoot || rms >= CLEARLY * theirs.rms || slower > 1.3) return Infinity;
    return sum + overshoot / theirs.overshoot + rms / theirs.rms + 3 * slower;
  }, 0);
}
