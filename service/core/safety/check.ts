// What the checks of one heater have in common.
import type { Trend } from './trend.js';

export const ROOM = 18;
/** A probe that reads less is in cold water or in the air. */
export const COOLEST_MASH = 33;
/** Neither sparge water nor a decoction takes a mash or its wort above this. */
export const HOTTEST_POUR = 82;
/** Neither grain nor a top-up takes more °C off. */
export const LARGEST_DOUGH_IN = 18;
/** °C a second that a filled vessel does not lose by itself. */
export const FASTEST_COOLING = 1 / 60;

/** °C in a minute, which is more than a stir brings up. */
const SMALLEST_POUR = 5;

export const wasPouredInto = (trend: Trend, withinSeconds: number): boolean =>
  trend.steepestRise(60, withinSeconds) > SMALLEST_POUR;

/** A brewer may answer first and pour afterwards. */
export const mayPour = ({ sincePouring }: Moment): boolean => sincePouring < 300;

/** One second of one vessel, beside its trend. Temperatures are in °C. */
export interface Moment {
  inUse: boolean;
  /** How far the reading is under what it is being heated to. */
  shortfall: number;
  /** How far it is above that. Null without a target, or with one that has just come down. */
  excess: number | null;
  /** How far the target went up in this second. */
  raisedBy: number;
  tolerance: number;
  /** A level reading may be a boil. */
  boiling: boolean;
  /** The controller gave more heat than holding takes, and the reading has not moved at all since. */
  unheeded: boolean;
  /** The most of its full power that it may get, above 0 and up to 1. */
  mostPower: number;
  /** Seconds since the brewer was last being asked to pour something in, or to sparge. */
  sincePouring: number;
  /** A brew is holding a mash in it, so no sparge is due. */
  mashing: boolean;
  /** No other probe is in the mash or on the way to it. */
  onlyProbe: boolean;
  pumping: boolean;
  /** The reading that liquid from the mash tun would bring it to. Null unless it is filled from one. */
  fillsAt: number | null;
}

/** `doubt` keeps the heat off for a second look, with no alarm. */
export type Verdict = 'sound' | 'doubt' | 'fault';

export interface Check {
  readonly alarm: 'no-rise' | 'dry-fire' | 'no-flow' | 'stuck-relay';
  /** Whether the readings still show the fault, with the heat off. */
  readonly persists: boolean;
  /** Once a second, after the trend has its sample. */
  update(moment: Moment): Verdict;
}
