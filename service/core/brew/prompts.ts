// What each prompt says, with the recipe's quantities where it gives them.
import { PROMPT_CHOICES } from '../../api/types.js';
import type { Prompt, PromptId, RigName, Schedule } from '../../api/types.js';
import type { RigDescription } from '../rig/description.js';
import type { Settings } from '../settings/schema.js';
import { formatVolume, formatWeight, measuresOf } from '../units/measures.js';
import { formatTemperature } from '../units/temperature.js';
import type { Step } from './steps.js';

export interface Occasion {
  schedule: Schedule;
  rig: RigDescription;
  begunOn: RigName;
  display: Settings['display'];
  step: Step;
  target: number | null;
  /** The next step that needs liquid in its vessel: one that heats, or that runs the wort off. */
  filled: Step | undefined;
  /** The brew goes on from a step of the brewer's choosing, so the recipe's water is not what is in the kettle. */
  midway: boolean;
}

const degrees = ({ display }: Occasion, celsius: number | null): string =>
  formatTemperature(Number(celsius), display.unit);

/** The volume between two bits of text, or nothing if it is not known. */
const volume = ({ display }: Occasion, before: string, litres: number | undefined, after = ''): string =>
  litres ? before + formatVolume(litres, measuresOf(display)) + after : '';

function water(occasion: Occasion): string {
  const { rig, schedule, filled, midway } = occasion;
  const amount = volume(occasion, ' with ', midway ? undefined : schedule.water?.mashLitres);
  const liquid = midway ? 'water or wort' : 'water';
  const fill = midway ? 'Check' : 'Fill';
  if (!rig.mash.ownTun || filled?.focus.vessel !== rig.mash.vessel)
    return `${fill} the ${rig.mash.ownTun ? 'boil ' : ''}kettle${amount}. Is the element covered with ${liquid}?`;
  return rig.mash.vessel === rig.sparge
    ? `${fill} the mash tun${amount}, and the hot liquor tank. Is there ${liquid} in the tun, and are the tank's element and coil covered?`
    : `${fill} the mash tun${amount}, and open its valves. Are the pump and the tube full of ${liquid}?`;
}

function addMalt({ schedule, display }: Occasion): string {
  const grams = (schedule.grain ?? []).reduce((sum, malt) => sum + (malt.grams ?? 0), 0);
  return `Stir in the malt${grams > 0 ? ` (${formatWeight(grams, measuresOf(display))})` : ''}, then confirm.`;
}

function removeMalt(occasion: Occasion): string {
  const { rig, schedule } = occasion;
  const { spargeLitres, spargeTemperature, preBoilLitres } = schedule.water ?? {};
  const steeped = schedule.mashOut === null && schedule.rests.length === 1 && schedule.rests[0]?.name === 'Steep';
  const warmth = spargeTemperature === undefined ? '' : ` at ${degrees(occasion, spargeTemperature)}`;
  const amounts = volume(occasion, ' with ', spargeLitres) + warmth + volume(occasion, ', to collect ', preBoilLitres);
  const sparge = steeped || spargeLitres === 0 ? '' : ` and sparge${amounts}`;
  const over = `The ${steeped ? 'steep' : 'mash'} is over.`;
  return rig.mash.ownTun
    ? `${over} Run the wort into the boil kettle${sparge}. Confirm only once wort covers the boil kettle's element.`
    : `${over} Lift out the malt${sparge}, then confirm.`;
}

function infuse(occasion: Occasion): string {
  const { rest, target } = occasion.step;
  const { litres, temperature = null } = rest?.infusion ?? {};
  return `Stir in ${volume(occasion, '', litres, ' of ')}water at ${degrees(occasion, temperature)} to reach ${degrees(occasion, target)}, then confirm. Or leave the rise to the element.`;
}

function decoct(occasion: Occasion): string {
  const { rest, target } = occasion.step;
  const part = volume(occasion, '', rest?.decoction?.litres) || 'a part';
  return `Draw ${part} of thick mash, keeping the element covered. Boil it, stir it back in to reach ${degrees(occasion, target)}, then confirm. Or leave the rise to the element.`;
}

export const otherRigText = (begunOn: RigName, { name }: RigDescription): string =>
  `This brew was begun on the rig ${begunOn}, and on ${name} it could heat an empty vessel. Discard it, or set the rig back to ${begunOn} and restart kettled.`;

const TEXTS: Record<PromptId, (occasion: Occasion) => string> = {
  resume: ({ begunOn, rig }) =>
    begunOn === rig.name
      ? 'The brew was interrupted, and everything is off. Check the kettle, then resume the brew or discard it.'
      : otherRigText(begunOn, rig),
  water,
  'sparge-water': (occasion) => {
    const litres = occasion.step.kind.part === 'preMash' ? occasion.schedule.water?.spargeLitres : undefined;
    return `Is there ${volume(occasion, '', litres, ' of ')}water in the sparge vessel? Answer no to brew without heating it.`;
  },
  'add-malt': addMalt,
  infuse,
  decoct,
  iodine: () => 'Do an iodine test. Go on to the mash-out, or extend the rest?',
  'remove-malt': removeMalt,
  pitch: (occasion) =>
    `The wort is cool enough to sour at ${degrees(occasion, occasion.target)}. Check that it covers the element, pitch the culture and cover the kettle, then confirm.`,
  unseal: () =>
    'The souring is over. Take off the lid, and any film or gas line, before the wort is heated. Then confirm.',
  chill: (occasion) =>
    `Chill the wort to ${degrees(occasion, occasion.target)} for the hop stand. Start chilling, or skip to the stand now?`,
  whirlpool: () => 'Start the whirlpool, or skip it?',
  cool: (occasion) => `Cool the wort to ${degrees(occasion, occasion.target)}. Start cooling, or skip it?`,
  finish: () => 'The wort is ready for the fermenter. Confirm to end the brew.',
};

export const promptFor = (id: PromptId, occasion: Occasion): Prompt => ({
  id,
  text: TEXTS[id](occasion),
  choices: PROMPT_CHOICES[id],
});
