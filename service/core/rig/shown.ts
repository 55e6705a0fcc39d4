// What a display makes of the published state on each rig.
import type { Heater, Info, State } from '../../api/types.js';
import { kindNow } from '../brew/step-kinds.js';
import type { Settings } from '../settings/schema.js';
import { probesFor } from './probes.js';
import { describeRig } from './rigs.js';

/** While the grain's probe is in control, the one that reads the wort on its way there. */
export function wortProbeNow(state: State, { rig, mash }: Info, settings: Settings): string | null {
  if (state.probe === null || state.probe !== mash.grainProbe) return null;
  const focus = { vessel: mash.vessel, role: kindNow(state)?.part ?? 'manual', viaPath: true } as const;
  return probesFor(focus, describeRig(rig), settings).find((probe) => probe !== state.probe) ?? null;
}

/** On a rig with a tun of its own, the tube or the tank's heater. */
export function tunHeater({ mash, vessels }: Info): Heater | null {
  const heaters = vessels.find(({ name }) => name === mash.vessel)?.heaters ?? [];
  return heaters.includes('primary') ? null : (heaters[0] ?? null);
}

/** The heater that `heater/set` can switch during a brew, if the rig has one. */
export const hasSpargeHeater = ({ heaters }: Info): boolean => heaters.includes('sparge');
