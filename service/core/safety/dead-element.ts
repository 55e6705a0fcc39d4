// Waiting for the reading to stand still would find a dead element too late. These know it sooner, by the curve's shape.
import type { Trend } from './trend.js';

/** A kettle without heat cools evenly. Grain or cold water makes a fall that eases off. */
export function isDipEasing(trend: Trend): boolean {
  return trend.steepestFall(60, 300) + trend.rise(60) > 0.08;
}

/**
 * On a ramp, stored heat goes on raising the reading for minutes, so this counts from when the rise began to fade.
 * `hard` is the share of full power that must raise the vessel.
 */
export function hasFaded(trend: Trend, hard: number): boolean {
  if (trend.rise(100) > 0.25 || trend.duty(200) < hard || trend.duty(280, 200) < hard) return false;
  if (trend.duty(200) < 0.9 * trend.duty(380, 260) || isDipEasing(trend)) return false;
  const perMinute = Math.max(trend.rise(380, 320), trend.rise(320, 260));
  if (trend.steepestFall(60, 300) > Math.max(0.2, perMinute)) return false;
  // One that died just after it was switched on never made a rise to compare with.
  if (trend.climb(220) < 0.2 && trend.duty(340, 320) >= hard) return true;
  const wasTopUp = trend.duty(600, 380) >= hard && perMinute > 2 * Math.min(trend.rise(440, 380), trend.rise(500, 440));
  return (
    perMinute >= 0.15 &&
    !wasTopUp &&
    trend.rise(260, 200) < 0.75 * perMinute &&
    trend.climb(200) < 0.9 * perMinute &&
    trend.climb(100) < 0.25 * Math.min(1, perMinute)
  );
}

/** At a rest, the kettle cools as fast as ever while the controller turns the power up. */
export function sinks(trend: Trend, mostPower: number): boolean {
  const holding = trend.duty(480, 360);
  if (trend.duty(60) < holding + 0.25 * mostPower || trend.duty(180, 90) < holding + 0.1 * mostPower) return false;
  const [early, late] = [-trend.rise(200, 100), -trend.rise(100)];
  return early >= 0.15 && late >= 0.95 * early && late <= 2 * early && trend.climb(240) < 0.05 && !isDipEasing(trend);
}

/** So many jugs of cold water, which each take off so many °C at once, make a sparge. */
const JUGS = { count: 3, fall: 0.4 };

/** The reading has been going down in steps, which neither cooling nor a probe in the air does. */
export function isSpargedByTheJug(trend: Trend): boolean {
  let jugs = 0;
  for (let ago = 960; ago >= 0; ago -= 5) {
    const fall = -trend.rise(ago + 30, ago);
    if (fall < JUGS.fall + trend.flicker || -trend.rise(ago + 60, ago + 30) > fall / 3) continue;
    jugs += 1;
    ago -= 45;
  }
  return jugs >= JUGS.count;
}
