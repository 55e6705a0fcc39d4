// The model's control law: holding power, plus what closes the gap that is left once the heat on its way has arrived.
import type { Observer } from './observer.js';
import { clamp } from './pid.js';
import type { Lull } from './pump.js';

/** The gap is closed in about this long. */
const RESPONSE_SECONDS = 8;
/** A fall that the probe shows has further to go: about its rate times this share of the lag. */
const FALL_TO_COME = 0.6;
const RISE_TO_COME_SECONDS = 20;
/** Longer minimum times than this leave no room for a pulse in each window. */
const PULSED_UP_TO_SECONDS = 3;
const LARGEST_HEAD_START = 0.2;

/**
 * °C to aim high on the way up, which shortens the slow last tenths. A quick kettle aims lower instead: there the
 * liquid runs ahead of the malt, which takes its share of the heat a little later.
 */
const lead = (rate: number, lag: number): number => 0.05 - 1.3 * rate * Math.max(0, 1 - lag / 100);

/** °C by which a doubtful forecast is taken to be hotter: heat can be added later, but not taken back. */
const caution = (doubt: number): number => 0.4 * Math.max(0, doubt - 0.04) + Math.max(0, doubt - 0.5);

/** °C that the shortest possible pulse adds. 0 for a relay that can pulse in every window. */
export function shortestPulse({ estimator }: Observer, minSwitchSeconds: number): number {
  return minSwitchSeconds > PULSED_UP_TO_SECONDS ? estimator.rate * (1 - estimator.holding) * minSwitchSeconds : 0;
}

/** °C to aim high just before the heat must go off, so that the cooling straddles the target. */
export function headStart({ estimator }: Observer, lull: Lull | undefined): number {
  if (!lull) return 0;
  const { rate, holding } = estimator;
  const lift = Math.min(LARGEST_HEAD_START, (holding * rate * lull.seconds) / 2);
  const inTime = (lull.inSeconds - 2 * RESPONSE_SECONDS) * rate * (1 - holding) < lift;
  return inTime ? lift : 0;
}

/** The duty, 0 to 1. `on` says whether the elements are on now. */
export function predictiveDuty(observer: Observer, target: number, minSwitchSeconds: number, on: boolean): number {
  const { reading, rate, lag, upset, holding, settlesDoubt } = observer.estimator;
  const below = Math.max(0, target - reading);
  const toCome = upset > 0 ? upset * RISE_TO_COME_SECONDS : Math.max(upset * FALL_TO_COME * lag, -4 * below);
  const settles = observer.settles + toCome + caution(settlesDoubt);
  const gap = target + lead(rate, lag) * Math.min(1, 2 * below) - settles;

  const pulse = shortestPulse(observer, minSwitchSeconds);
  // A contactor waits until its shortest pulse straddles the target.
  if (pulse > 0) return gap > (on ? 0 : 0.55 * pulse) ? 1 : 0;
  return clamp(holding + gap / (rate * RESPONSE_SECONDS), 0, 1);
}
