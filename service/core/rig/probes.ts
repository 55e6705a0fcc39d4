// Which probe stands for what, from a rig's description and the settings.
import type { ProbeRole, Settings } from '../settings/schema.js';
import { vesselNamed } from './description.js';
import type { RigDescription, VesselDescription } from './description.js';
import type { Focus } from './plan.js';

export function probeOf({ probe }: VesselDescription, role: ProbeRole, settings: Settings): string {
  if ('name' in probe) return probe.name;
  return probe.setting === 'roles' ? settings.probes.roles[role].primary : settings.sparge.probe;
}

/** Every probe that a rig has is given an offset. */
export const hasProbe = ({ probes }: Settings, name: string): boolean => Object.hasOwn(probes.offsets, name);

/** The mash path's probes that this rig really has. */
export function pathProbes(
  { mash }: RigDescription,
  settings: Settings,
): { wort: string | null; grain: string | null } {
  const fitted = (name: string | null): string | null => (name !== null && hasProbe(settings, name) ? name : null);
  return { wort: fitted(mash.wortProbe), grain: fitted(mash.grainProbe) };
}

/** The probes that can speak for a focus, the nearest to the grain first and the vessel's own last. */
export function probesFor({ vessel, role, viaPath }: Focus, rig: RigDescription, settings: Settings): string[] {
  const own = probeOf(vesselNamed(rig, vessel), role, settings);
  if (!viaPath) return [own];
  const { wort, grain } = pathProbes(rig, settings);
  return [grain, wort, own].filter((name) => name !== null);
}
