import type { Output } from '../../api/types.js';
import { chosenHeaters, vesselNamed } from '../rig/description.js';
import { probeOf } from '../rig/probes.js';
import type { Needs } from '../safety/view.js';
import type { Runner } from './runner.js';
import { elementsOf } from './wants.js';

/** The parts of the rig that a brew cannot do without in the steps to come. */
export function needsOf(runner: Runner): Needs {
  const { rig, settings } = runner.world;
  const toCome = runner.ahead();
  const heated = toCome
    .filter(({ heat }) => heat !== 'off')
    .map((step) => ({ step, vessel: vesselNamed(rig, step.focus.vessel) }));
  const mashes = heated.some(({ step }) => step.focus.vessel === rig.mash.vessel && step.kind.holds === 'malt');
  const sides = mashes && settings.sparge.enabled ? rig.vessels.filter(({ rank }) => rank === 'side') : [];
  const pump: Output[] = toCome.some((step) => step.pump) ? ['pump'] : [];
  return {
    vessels: [...heated.map(({ vessel }) => vessel), ...sides].map(({ name }) => name),
    probes: heated.map(({ step, vessel }) => probeOf(vessel, step.focus.role, settings)),
    outputs: [
      ...heated.flatMap(({ step, vessel }) => chosenHeaters(vessel, elementsOf(step, settings))),
      ...sides.flatMap(({ heaters }) => heaters),
      ...pump,
    ],
  };
}
