import type { Output } from '../../api/types.js';

/** Unchecked readings in °C that arrived since the last tick. Null or absent: nothing new from that probe. */
export type RawReadings = Readonly<Record<string, number | null>>;

/** In place of a reading: the probe has already been silent for too long, while its device repeated the last value. */
export const GIVEN_UP = -Infinity;

/** What the hardware says of itself. */
export interface RigStatus {
  /** The float switch is open. */
  lowWater: boolean;
  stopPressed: boolean;
  /** Outputs that cannot be trusted to follow commands, after retries. Each raises `output-fault` while it is listed. */
  faults: readonly { outputs: readonly Output[]; text: string }[];
  /**
   * For relays that report back: false only once one has confirmed that it is off. A wired heater is here only while a
   * fault may have left it on.
   */
  reportedOn: Readonly<Partial<Record<Output, boolean>>>;
}

export const HEALTHY: RigStatus = { lowWater: false, stopPressed: false, faults: [], reportedOn: {} };

/** From the config file, so that nothing on the network can raise them. */
export interface Limits {
  /** How long heat and pump may run with nobody there and no timer to end them: in manual mode, otherwise, and boiling. */
  manualHeatMinutes: number;
  unattendedMinutes: number;
  openBoilMinutes: number;
  /** Total time on, per brew, of a sparge heater that has no probe. */
  blindSpargeMinutes: number;
}

export const DEFAULT_LIMITS: Limits = {
  manualHeatMinutes: 180,
  unattendedMinutes: 180,
  openBoilMinutes: 60,
  blindSpargeMinutes: 90,
};
