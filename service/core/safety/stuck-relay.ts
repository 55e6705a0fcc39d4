import type { Trend } from './trend.js';

/** °C a second, somewhat under the slowest kettle's 0.3 °C a minute. */
const SLOWEST = 0.21 / 60;
/** Below this the room itself warms the water, so a little more is asked. */
const ROOM = 18;
const SLOWEST_WHEN_COLD = 0.28 / 60;
const FAST = 1 / 60;
const SPAN_SECONDS = 90;
const NEAR_BOIL = 80;

/** No half minute rose much more than the rest, but for one step of the probe. Hot water poured in makes a bump. */
function risesEvenly(trend: Trend, seconds: number): boolean {
  let [steepest, largestStep] = [0, 0];
  for (let ago = 0; ago < seconds; ago += 1) {
    steepest = Math.max(steepest, trend.rise(ago + 30, ago));
    largestStep = Math.max(largestStep, trend.raw(ago) - trend.raw(ago + 1));
  }
  return steepest <= (1.4 * 30 * trend.rise(seconds)) / seconds + largestStep;
}

/** Three spans in a row rose, and the last as fast as any. Stored heat and a probe that is catching up both slow down. */
function risesSteadily(trend: Trend, span: number, rate: number): boolean {
  const late = trend.rise(span);
  if (late < rate * span || trend.sinceLeap < 3 * span + 30) return false;
  const middle = trend.rise(2 * span, span);
  const early = trend.rise(3 * span, 2 * span);
  if (middle < rate * span || early < 0.35 * rate * span) return false;
  // Whole minutes hold equal numbers of steps from a probe that is read every 20, 30 or 60 seconds.
  const minutes = 60 * Math.ceil(span / 60);
  if (trend.rise(minutes) < 0.9 * trend.rise(2 * minutes, minutes)) return false;
  if (late < 0.87 * middle || late < 0.8 * early) return false;
  // The first moments of a hot top-up must not make up for a rise that had slowed.
  if (trend.rise(span + 30, 30) < 0.8 * middle) return false;
  return early + middle + late >= 3.9 * trend.resolution && risesEvenly(trend, 2 * span);
}

/** At a rest, a slow kettle overshoots so gently that the controller takes minutes to withdraw the last of its heat. */
function outrunsController(trend: Trend, excess: number): boolean {
  return (
    excess >= Math.max(0.8, trend.rise(2 * SPAN_SECONDS)) &&
    trend.duty(120) < 0.15 &&
    trend.duty(120) <= trend.duty(3 * SPAN_SECONDS, 120) / 2 &&
    trend.rise(SPAN_SECONDS) >= 0.95 * trend.rise(2 * SPAN_SECONDS, SPAN_SECONDS) &&
    risesSteadily(trend, SPAN_SECONDS, SLOWEST)
  );
}

/** `excess` is how far the reading is above the target, or null without one. */
export function isHeatingUnasked(trend: Trend, excess: number | null): boolean {
  const off = trend.sinceHeat;
  const slowest = Math.min(SLOWEST_WHEN_COLD, SLOWEST * (1 + Math.max(0, ROOM - trend.level) / 30));
  if (off >= 240 && risesSteadily(trend, SPAN_SECONDS, slowest)) return true;
  // A hot kettle gets to the boil, and stops rising, before the usual spans are full.
  if (off >= 160 && trend.level > NEAR_BOIL && risesSteadily(trend, 50, FAST)) return true;
  // A coarse probe needs longer to show enough steps.
  if (off >= 720 && risesSteadily(trend, 240, slowest)) return true;
  return excess !== null && outrunsController(trend, excess);
}

export const isStillRising = (trend: Trend): boolean => trend.rise(60) >= 60 * SLOWEST;
