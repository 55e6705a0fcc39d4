// The rigs that the config can name, and so the one place where their vessels have names.
import type { Vessel } from '../../api/types.js';
import type { RigDescription, VesselDescription } from './description.js';

export const DEFAULT_CEILINGS: Record<Vessel, number> = { kettle: 110, sparge: 90 };

type Uncapped = Omit<VesselDescription, 'ceiling'>;

const KETTLE: Uncapped = {
  name: 'kettle',
  words: { contents: 'kettle', heater: "kettle's heat" },
  heaters: ['primary', 'secondary'],
  probe: { setting: 'roles' },
  rank: 'main',
  needsFlow: false,
};

const URN: Uncapped = {
  name: 'sparge',
  words: { contents: 'sparge water', heater: 'sparge heater' },
  heaters: ['sparge'],
  probe: { setting: 'sparge' },
  rank: 'side',
  needsFlow: false,
};

export function describeRig(ceilings: Record<Vessel, number> = DEFAULT_CEILINGS): RigDescription {
  return {
    vessels: [KETTLE, URN].map((vessel) => ({ ...vessel, ceiling: ceilings[vessel.name] })),
    mash: { vessel: 'kettle', wortProbe: null, grainProbe: null, ownTun: false },
    boil: 'kettle',
  };
}
