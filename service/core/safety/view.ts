import type { Unit } from '../units/temperature.js';
import type { RigStatus } from './inputs.js';

export interface VesselView {
  /** Null when it has none. */
  probe: string | null;
  inUse: boolean;
  /** Its heat follows the probe. */
  controlled: boolean;
  target: number | null;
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
  /** Since the last command, while manual heat is on. */
  manualQuietMs: number | null;
  /** Has every vessel of the rig, by name. */
  vessels: Readonly<Record<string, VesselView>>;
}
