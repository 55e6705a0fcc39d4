// A rig as data. Control, safety and the switchboard walk over this, and know no vessel by name.
import type { Heater, RigName, Vessel } from '../../api/types.js';
import type { Elements } from '../settings/schema.js';
import type { Calibration } from './calibration.js';

export interface VesselDescription {
  name: Vessel;
  /** For people: what the probe reads, and what heats it. Each follows "the". */
  words: { contents: string; heater: string };
  heaters: readonly Heater[];
  /** Its probe has a fixed name, or is chosen by `probes.roles` or `sparge.probe`. */
  probe: { name: string } | { setting: 'roles' | 'sparge' };
  /** °C above which it raises `over-temperature`. */
  ceiling: number;
  /**
   * A `main` vessel heats wort: it always needs its probe, and opens the contactor when it is dry or too hot. A `side`
   * vessel heats water in the gaps that the others leave, and may stand unused or have a thermostat of its own.
   */
  rank: 'main' | 'side';
  /** It may be heated only while the pump runs. */
  needsFlow: boolean;
}

/** How heat gets to the grain. */
export interface MashPath {
  /** The vessel whose heat reaches the grain. */
  vessel: Vessel;
  /** Reads the wort on its way there. Null where that is the vessel's own probe. */
  wortProbe: string | null;
  grainProbe: string | null;
  /** The grain is in a tun of its own, which only the pump brings heat to. */
  ownTun: boolean;
}

export interface RigDescription {
  name: RigName;
  /** In the order in which they get the supply. */
  vessels: readonly VesselDescription[];
  mash: MashPath;
  boil: Vessel;
  /** Where the sparge water is. If it also heats the mash, it gets to the sparge temperature only afterwards. */
  sparge: Vessel;
  /** By name, the probes that the config lists. */
  probes?: Readonly<Record<string, { calibration?: Calibration }>>;
}

export const heatersOf = ({ vessels }: RigDescription): Heater[] => vessels.flatMap(({ heaters }) => heaters);

export function vesselNamed({ vessels }: RigDescription, name: Vessel): VesselDescription {
  return vessels.find((vessel) => vessel.name === name) as VesselDescription;
}

/** The `elements` settings choose between a vessel's first heater and its second. */
export function chosenHeaters({ heaters }: VesselDescription, elements: Elements): readonly Heater[] {
  if (heaters.length < 2 || elements === 'both') return heaters;
  return elements === 'primary' ? heaters.slice(0, 1) : heaters.slice(1);
}
