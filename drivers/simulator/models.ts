// The sizes of the simulated equipment: those of a 20-litre home brewery.
import type { Fitting, Fittings } from '../../service/core/control/switching.js';
import { heatersOf } from '../../service/core/rig/description.js';
import type { RigDescription, VesselDescription } from '../../service/core/rig/description.js';
import type { VesselModel } from './vessel.js';

const KETTLE: VesselModel = {
  litres: 22,
  steelKg: 5,
  grainKg: 5,
  loss: 8,
  chiller: 280,
  elementLag: 35,
  probeLag: 15,
  room: 20,
  tapWater: 15,
  boilsAt: 100,
};
const URN: VesselModel = { ...KETTLE, litres: 12, steelKg: 2, grainKg: 0, loss: 4, chiller: 0, elementLag: 25 };
const TANK: VesselModel = { ...URN, litres: 25, steelKg: 5, loss: 8 };
const TUBE: VesselModel = { ...URN, litres: 0.6, steelKg: 0.8, loss: 1, elementLag: 8, probeLag: 5 };
/** An insulated mash tun, with its probe in a thermowell. */
export const TUN: VesselModel = { ...KETTLE, steelKg: 3, loss: 4, chiller: 0, probeLag: 20 };

export function modelOf({ name, needsFlow }: VesselDescription, { boil, mash }: RigDescription): VesselModel {
  if (name === boil) return KETTLE;
  if (needsFlow) return TUBE;
  return name === mash.vessel ? TANK : URN;
}

const WATTS: Record<string, number> = { primary: 2400, secondary: 1600, tube: 2000 };
const URN_WATTS = 1800;
/** It heats the mash as well as its own water. */
const TANK_WATTS = 3500;
const SWITCHES = ['pump', 'chiller', 'buzzer', 'contactor'];

const solidState = (watts: number | null): Fitting => ({ watts, minOnMs: 0, minOffMs: 0 });

export function fittingsOf(rig: RigDescription): Fittings {
  const mashing = rig.vessels.find(({ name }) => name === rig.mash.vessel)?.heaters ?? [];
  const switches = rig.sparge === rig.mash.vessel ? [...SWITCHES, 'waterPump'] : SWITCHES;
  return Object.fromEntries([
    ...heatersOf(rig).map((name) => [
      name,
      solidState(WATTS[name] ?? (mashing.includes(name) ? TANK_WATTS : URN_WATTS)),
    ]),
    ...switches.map((name) => [name, solidState(null)]),
  ]) as Fittings;
}
