// What a brew says to people.
import type { BrewEvent, Stage } from '../../api/types.js';
import { demandOf } from '../rig/plan.js';
import type { Plan } from '../rig/plan.js';
import { formatTemperature, round } from '../units/temperature.js';
import type { Unit } from '../units/temperature.js';
import type { Surroundings } from './activity.js';

export function boilEvent(stage: Stage, found: { temperature: number; plateau: boolean }, unit: Unit): BrewEvent {
  const [temperature, shown] = [round(found.temperature, 2), formatTemperature(found.temperature, unit)];
  return found.plateau
    ? {
        type: 'reached',
        stage,
        temperature,
        plateau: true,
        text: `The reading has reached a plateau at ${shown} under full power: that counts as the boil.`,
      }
    : { type: 'reached', stage, temperature, text: `Boiling: reached ${shown}.` };
}

export function reachedEvent(stage: Stage, temperature: number, unit: Unit): BrewEvent {
  return { type: 'reached', stage, temperature, text: `Reached ${formatTemperature(temperature, unit)}.` };
}

export function tooHotText({ rig, settings }: Surroundings, target: number): string {
  return `Too hot: waiting for the ${rig.mash.ownTun ? 'mash tun' : 'kettle'} to cool to ${formatTemperature(target, settings.display.unit)}. Add cold water, or stop waiting to go on anyway.`;
}

/** What else is being heated, beside the vessel that the plan goes by. */
export function othersHeated(plan: Plan, { rig }: Surroundings): string[] {
  const heated = rig.vessels.filter(({ name }) => name !== plan.focus.vessel && demandOf(plan, name).kind !== 'off');
  return heated.map(({ words }) => words.contents);
}

/** "Off" is kept for when every heater is. */
export const heldBackText = (plan: Plan, world: Surroundings): string =>
  othersHeated(plan, world).length > 0 ? 'an alarm holds its heat back' : 'heat is held off';

export const NO_POWER_TEXT = 'the power is turned down to 0 %';

export function grainText(id: 'grain-slow' | 'grain-stalled', reading: number, unit: Unit): string {
  if (id === 'grain-slow')
    return 'The grain is still taking up heat after 15 minutes, so the timer starts anyway. Stir the mash, or check the flow through it.';
  return `The mash has stopped warming at ${formatTemperature(reading, unit)}, with the wort as hot as mash.maxDifference allows, so the brew goes on from here. Check the flow and the lid, or raise that setting.`;
}

export function powerEvent(percent: number | null): BrewEvent {
  return {
    type: 'change',
    change: 'power',
    text: percent === null ? 'The limit on the power is lifted.' : `The power is limited to ${percent} %.`,
  };
}
