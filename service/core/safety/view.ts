import type { Heater, Output, Vessel } from '../../api/types.js';
import type { Unit } from '../units/temperature.js';
import type { Ending } from './attendance.js';
import type { RigStatus } from './inputs.js';

export const AIDS = ['pump', 'waterPump', 'chiller'] as const;
export type Aid = (typeof AIDS)[number];

/** The parts of a rig that a brew cannot do without. */
export interface Needs {
  vessels: readonly Vessel[];
  probes: readonly string[];
  outputs: readonly Output[];
}

export interface VesselView {
  /** Null when it has none. */
  probe: string | null;
  inUse: boolean;
  /** Those that it is heated with, or would be. */
  heaters: readonly Heater[];
  /** Its heat follows the probe. */
  controlled: boolean;
  target: number | null;
  /** What its own probe is being held at, which on the mash path is not the grain's target. */
  aim?: number | null;
  /** The most of its full power that it may get, from 0 to 1. */
  mostPower?: number;
  /** Whether it is meant to boil: not at all, soon (under full power), or now. */
  boil: 'unwanted' | 'awaited' | 'allowed';
  /** Running total of the time that its heater was really on. */
  onMs: number;
  /** The controller gave more heat than holding takes, and the reading has not moved at all since. */
  unheeded?: boolean;
}

/** All that the checks are told of the controller. */
export interface SafetyView {
  unit: Unit;
  session: string | null;
  status: RigStatus;
  boilTemperature: number;
  /** `control.tolerance`: a reading this near the target has arrived. */
  tolerance?: number;
  ending: Ending;
  /** The pumps and valves that are wanted on. */
  running: readonly Aid[];
  /** The wort is taken to be boiling. */
  boiling: boolean;
  /** Nothing is asked of the rig that needs water in it, and nothing will be without a person's word. */
  mayBeEmpty: boolean;
  /** The brewer has been asked to pour in something hot, or to run the wort off. */
  pouring?: boolean;
  /** A brew has malt in the mash path. Manual mode does not know. */
  maltIn?: boolean;
  /** The mash pump really runs, or is the brewer's to switch. */
  pumping?: boolean;
  /** The mash path's probes that are fitted, and whether the target is for its far end. */
  path?: { wort: string | null; grain: string | null; inUse: boolean };
  /** Has every vessel of the rig, by name. */
  vessels: Readonly<Record<string, VesselView>>;
}
