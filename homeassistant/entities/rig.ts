// What a rig's description gives Home Assistant, and the words for it.
import type { Heater, Output } from '../../service/api/types.js';
import { describeRig } from '../../service/core/rig/rigs.js';
import { keyOfPath } from '../names.js';
import { capital } from '../text.js';
import type { Rig } from './entity.js';

/** Outputs that only the controller switches. */
const AUTOMATIC: Partial<Record<Output, { name: string; symbol: string }>> = {
  waterPump: { name: 'Water pump', symbol: 'water-sync' },
  chiller: { name: 'Chiller', symbol: 'snowflake' },
};

export interface NamedHeater {
  heater: Heater;
  name: string;
  /** It heats water beside the brew, and not the wort. */
  side: boolean;
}

/** The fitted heaters, with the mash's first. */
export function heatersOf({ rig, outputs }: Rig): NamedHeater[] {
  const { vessels, mash } = describeRig(rig);
  const element = mash.ownTun ? 'boil element' : 'element';
  return vessels
    .toSorted((one, other) => Number(other.name === mash.vessel) - Number(one.name === mash.vessel))
    .flatMap(({ heaters, words, rank }) =>
      heaters.map((heater, index) => ({
        heater,
        name: capital(heaters.length === 1 ? words.heater : index === 0 ? element : `second ${element}`),
        side: rank === 'side',
      })),
    )
    .filter(({ heater }) => outputs.includes(heater));
}

export const automaticOutputsOf = ({ outputs }: Rig): { output: Output; key: string; name: string; symbol: string }[] =>
  outputs.flatMap((output) => (AUTOMATIC[output] ? { output, key: keyOfPath(output), ...AUTOMATIC[output] } : []));

/** A probe's name or, for a vessel that heats a tun beside it, that vessel's: a HERMS's `sparge` probe is in its tank. */
export function probeName(probe: string, { rig }: Rig): string {
  const { vessels, mash } = describeRig(rig);
  const vessel = vessels.find(({ name }) => name === probe && name === mash.vessel);
  return capital(vessel?.words.contents ?? probe);
}
