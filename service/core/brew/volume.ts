import { formatVolume, measuresOf } from '../units/measures.js';
import type { Surroundings } from './activity.js';

/** The estimate rests on the heater's stated watts and counts the steel too, so only a wide gap means anything. */
const FAR = { share: 0.25, litres: 3 };

/** The warning for a kettle that heats as if it held much more or less than the recipe's water, or null. */
export function volumeText(world: Surroundings, estimated: number, planned: number): string | null {
  if (Math.abs(estimated - planned) <= Math.max(FAR.litres, FAR.share * planned)) return null;
  const shown = (litres: number): string => formatVolume(litres, measuresOf(world.settings.display));
  return `The water heats like about ${shown(Math.round(estimated))}, but the recipe calls for ${shown(planned)}. Check the level before the malt goes in. If it is right, check the heater's watts in the config.`;
}
