// What a brew says to people.
import { PROMPT_CHOICES } from '../../api/types.js';
import type { BrewEvent, Prompt, PromptId, Stage } from '../../api/types.js';
import { demandOf } from '../rig/plan.js';
import type { Plan } from '../rig/plan.js';
import { formatTemperature, round } from '../units/temperature.js';
import type { Unit } from '../units/temperature.js';
import type { Surroundings } from './activity.js';

const PROMPT_TEXTS: Record<PromptId, (target: string) => string> = {
  resume: () =>
    'The brew was interrupted, and everything is off. Check the kettle, then resume the brew or discard it.',
  water: () => 'Fill the kettle. Is the element covered with water?',
  'sparge-water': () => 'Is there water in the sparge vessel? Answer no to brew without heating it.',
  'add-malt': () => 'Stir in the malt, then confirm.',
  iodine: () => 'Do an iodine test. Go on to the mash-out, or extend the rest?',
  'remove-malt': () => 'The mash is over. Lift out the malt and sparge, then confirm.',
  chill: (target) => `Chill the wort to ${target} for the hop stand. Start chilling, or skip to the stand now?`,
  whirlpool: () => 'Start the whirlpool, or skip it?',
  cool: (target) => `Cool the wort to ${target}. Start cooling, or skip it?`,
  finish: () => 'The wort is ready for the fermenter. Confirm to end the brew.',
};

export function promptFor(id: PromptId, target: number | null, unit: Unit): Prompt {
  return {
    id,
    text: PROMPT_TEXTS[id](target === null ? '' : formatTemperature(target, unit)),
    choices: PROMPT_CHOICES[id],
  };
}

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

export function tooHotText(target: number, unit: Unit): string {
  return `Too hot: waiting for the kettle to cool to ${formatTemperature(target, unit)}. Add cold water, or send timer/start to go on anyway.`;
}

/** What else is being heated, beside the vessel that the plan goes by. */
export function othersHeated(plan: Plan, { rig }: Surroundings): string[] {
  const heated = rig.vessels.filter(({ name }) => name !== plan.focus.vessel && demandOf(plan, name).kind !== 'off');
  return heated.map(({ words }) => words.contents);
}

/** "Off" is kept for when every heater is. */
export const heldBackText = (plan: Plan, world: Surroundings): string =>
  othersHeated(plan, world).length > 0 ? 'an alarm holds its heat back' : 'heat is held off';

export function grainText(id: 'grain-slow' | 'grain-stalled', reading: number, unit: Unit): string {
  if (id === 'grain-slow')
    return 'The grain is still taking up heat after 15 minutes, so the timer starts anyway. Stir the mash, or check the flow through it.';
  return `The mash has stopped warming at ${formatTemperature(reading, unit)}, with the wort as hot as mash.maxDifference allows, so the brew goes on from here. Check the flow and the lid, or raise that setting.`;
}
