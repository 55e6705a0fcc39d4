import type { Trend } from './trend.js';

/** °C a minute that no filled kettle reaches. */
export const DRY_RATE = 10;
const PER_SECOND = DRY_RATE / 60;
const SPAN_SECONDS = 8;
const LONGEST_HOLD_SECONDS = 64;
const HEAT_WITHIN_SECONDS = 180;

/** When the value read `ago` seconds ago first appeared. Timing from there makes a staircase as steep as its ramp. */
function appeared(trend: Trend, ago: number): number {
  const value = trend.raw(ago);
  let first = ago;
  while (first - ago < LONGEST_HOLD_SECONDS && trend.raw(first + 1) === value) first += 1;
  return first;
}

/**
 * Three spans in a row rose too fast, without slowing. One step fills only one span, and a probe that is catching up
 * with hotter water slows from each span to the next.
 */
export function isDryFiring(trend: Trend): boolean {
  if (trend.sinceChange > 0 || trend.sinceHeat > HEAT_WITHIN_SECONDS) return false;
  const lateStart = appeared(trend, SPAN_SECONDS);
  const late = (trend.raw(0) - trend.raw(lateStart)) / lateStart;
  if (late <= PER_SECOND) return false;

  const middleStart = appeared(trend, lateStart + SPAN_SECONDS);
  const middleSeconds = middleStart - lateStart;
  const middle = (trend.raw(lateStart) - trend.raw(middleStart)) / middleSeconds;
  const early = (trend.raw(middleStart) - trend.raw(middleStart + middleSeconds)) / middleSeconds;
  if (middle <= PER_SECOND || early <= 0.95 * PER_SECOND) return false;
  // A jug of hot water is poured within two spans.
  if (early < 0.5 * Math.min(late, 8 * PER_SECOND)) return false;

  // Lone steps with long holds between them are a ramp only if they are all alike.
  const held = trend.raw(1) === trend.raw(SPAN_SECONDS);
  if (held) return Math.max(early, middle, late) <= 1.1 * Math.min(early, middle, late) + 0.02;
  return late >= 0.92 * middle && late >= 0.85 * early;
}

export const isRisingFast = (trend: Trend): boolean => trend.raw(0) - trend.raw(15) > 15 * PER_SECOND;
