// What a known kettle means for the brewer: how long heating takes, and how much is in it.
import type { Cascade } from './cascade.js';
import type { Circuit } from './circuit.js';
import { warmth } from './kettle.js';
import type { Kettle } from './kettle.js';
import { Ledger } from './ledger.js';
import type { Memory } from './memory.js';

const JOULES_PER_LITRE_KELVIN = 4186;
/** The vessel itself takes a few percent of the heat. */
const LIQUID_SHARE = 0.97;
/** A target this high is run up to at full power. */
const BOIL_FROM = 95;
/** A reading this close to its target has arrived. */
const ARRIVED = 0.3;

/**
 * Seconds until a reading of `from` reaches `to`, when the heat already on its way takes it to `settles`.
 * Null when the losses there are more than the elements can make up.
 */
export function heatingSeconds({ rate, loss, lag }: Kettle, from: number, settles: number, to: number): number | null {
  const start = Math.min(settles, to);
  const spare = (temperature: number): number => rate - loss * warmth(temperature);
  if (spare(to) <= 0) return null;
  // Simpson's rule, as the rise slows on the way up.
  const atFullPower = ((to - start) * (1 / spare(start) + 4 / spare((start + to) / 2) + 1 / spare(to))) / 6;
  const stillToShow = Math.min(to - from, spare(to) * lag);
  if (to >= BOIL_FROM) return atFullPower + stillToShow / spare(to);
  // Once the power is cut, what is still to show fades at about the pace of the longer lag.
  return Math.max(0, atFullPower + lag * clampedLog(stillToShow / ARRIVED));
}

const clampedLog = (ratio: number): number => (ratio > 1 ? 0.7 * Math.log(ratio) : ratio - 1);

/** How long the last of the heat takes to reach a probe in a still mash, if nobody stirs. */
const BAG_LAG = 200;
/** Malt slows the water's rate by about this factor. */
const WITH_MALT = 1.08;

/** As `heatingSeconds`, where the grain is a store of its own. `fromHere` is whether `from` is the vessel's reading now. */
export function mashSeconds(
  kettle: Memory,
  model: Circuit | Ledger,
  cascade: Cascade | null,
  fromHere: boolean,
  ceiling: number,
  from: number,
  to: number,
): number | null {
  if (to >= BOIL_FROM) return heatingSeconds(kettle, from, from, to);
  const whole = { ...kettle, rate: kettle.rate / WITH_MALT };
  if (model instanceof Ledger)
    return heatingSeconds({ ...whole, lag: BAG_LAG }, from, fromHere ? model.mixed : from, to);
  if (cascade?.mean) {
    const settles = Math.abs(cascade.mean - from) < 4 ? Math.max(from, cascade.mean) : from;
    return heatingSeconds({ ...(kettle.apart ? kettle : whole), lag: cascade.delay / 2 }, from, settles, to);
  }
  // The reading runs ahead of the grain, and gets there first.
  const share = model.grainShare / (1 + model.grainShare);
  const start = fromHere ? from - share * model.behind : from;
  const end = Math.max(start + (to - from) * (1 - share), to - (share * ceiling * model.rise) / 2);
  return heatingSeconds({ ...whole, lag: kettle.lag / 2 }, start, start, end);
}

/** Malt counts as the water that holds as much heat. */
export function litresHeated({ rate }: Kettle, watts: number): number {
  return (LIQUID_SHARE * watts) / (rate * JOULES_PER_LITRE_KELVIN);
}
