// Which probe stands for what, from a rig's description and the settings.
import type { ProbeRole, Settings } from '../settings/schema.js';
import type { VesselDescription } from './description.js';

export function probeOf({ probe }: VesselDescription, role: ProbeRole, settings: Settings): string {
  if ('name' in probe) return probe.name;
  return probe.setting === 'roles' ? settings.probes.roles[role].primary : settings.sparge.probe;
}

/** Every probe that a rig has is given an offset. */
export const hasProbe = ({ probes }: Settings, name: string): boolean => Object.hasOwn(probes.offsets, name);
