// The part of the `info` document that describes the rig.
import type { Info } from '../api/types.js';
import type { Controller } from '../core/controller.js';
import { pathProbes } from '../core/rig/probes.js';

export function rigInfo(
  controller: Controller,
): Pick<Info, 'rig' | 'outputs' | 'heaters' | 'vessels' | 'mash' | 'watts'> {
  const { rig, fittings, board, settings } = controller;
  const { wort, grain } = pathProbes(rig, settings);
  const vessels = rig.vessels.map(({ name, heaters }) => ({ name, heaters: heaters.filter((each) => fittings[each]) }));
  const heaters = vessels.flatMap((vessel) => vessel.heaters);
  return {
    rig: rig.name,
    outputs: board.outputs.filter((output) => fittings[output]),
    heaters,
    vessels,
    mash: { vessel: rig.mash.vessel, wortProbe: wort, grainProbe: grain },
    watts: Object.fromEntries(
      heaters.flatMap((heater) => (fittings[heater]?.watts ? [[heater, fittings[heater].watts]] : [])),
    ),
  };
}
