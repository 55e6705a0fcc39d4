// The rigs that the config can name, and so the one place where their vessels have names.
import type { RigName, Vessel } from '../../api/types.js';
import type { MashPath, RigDescription, VesselDescription } from './description.js';

export const DEFAULT_CEILINGS: Record<Vessel, number> = { kettle: 110, sparge: 90, tube: 90 };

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

const TANK: Uncapped = { ...URN, words: { contents: 'hot liquor tank', heater: 'tank heater' }, rank: 'main' };

const TUBE: Uncapped = {
  name: 'tube',
  words: { contents: "tube's outlet", heater: 'tube heater' },
  heaters: ['tube'],
  probe: { name: 'outlet' },
  rank: 'main',
  needsFlow: true,
};

const RIGS: Record<RigName, { vessels: Uncapped[]; mash: MashPath }> = {
  kettle: { vessels: [KETTLE, URN], mash: { vessel: 'kettle', wortProbe: null, grainProbe: null, ownTun: false } },
  'all-in-one': {
    vessels: [KETTLE, URN],
    mash: { vessel: 'kettle', wortProbe: null, grainProbe: 'mash', ownTun: false },
  },
  rims: { vessels: [KETTLE, TUBE, URN], mash: { vessel: 'tube', wortProbe: null, grainProbe: 'mash', ownTun: true } },
  herms: { vessels: [KETTLE, TANK], mash: { vessel: 'sparge', wortProbe: 'outlet', grainProbe: 'mash', ownTun: true } },
};

export function describeRig(name: RigName = 'kettle', ceilings = DEFAULT_CEILINGS): RigDescription {
  const { vessels, mash } = RIGS[name];
  return {
    name,
    vessels: vessels.map((vessel) => ({ ...vessel, ceiling: ceilings[vessel.name] })),
    mash,
    boil: 'kettle',
    sparge: 'sparge',
  };
}
