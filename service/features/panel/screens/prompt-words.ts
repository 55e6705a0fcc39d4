// Each prompt in a few words, with the recipe's quantities. Its whole text is one key away.
import type { PromptId, Rest } from '../../../api/types.js';
import { kindInPlan, kindNow } from '../../../core/brew/step-kinds.js';
import { restAt } from '../../../core/brew/step-values.js';
import { tunHeater } from '../../../core/rig/shown.js';
import { inUnit } from '../../../core/units/temperature.js';
import { firstThatFits, spread } from '../layout.js';
import { degrees, doseOf, volumeOf } from '../quantity.js';
import type { Facts } from '../screen.js';
import { anyHeat, clockOf, titleOf } from './parts.js';

/** An alarm or an addition may take the place of `second`, so what safety rests on is never there alone. */
export interface Words {
  /** In the place of the step's name and the reading. */
  top?: string;
  /** In the place of the step's name. */
  title?: string;
  first: string;
  second?: string;
}

const shown = ({ settings }: Facts, celsius: number | null = null): string => degrees(celsius, settings.display.unit);
const volume = ({ settings }: Facts, litres?: number): string => volumeOf(litres, settings.display);
const restNow = ({ schedule, state }: Facts): Rest | undefined =>
  (schedule && state.step && restAt(schedule, state.step.key)) ?? undefined;

function water(facts: Facts): Words {
  const { steps } = facts.plan;
  // From a later step on, what is in the kettle is not the recipe's water.
  const midway = steps.some(({ status, target }) => status === 'done' && target !== null);
  const amount = midway ? '' : volume(facts, facts.schedule?.water?.mashLitres);
  const heater = tunHeater(facts.info);
  const mashes = steps.some((step) => {
    const { until, holds, pours } = kindInPlan(step) ?? {};
    return step.status === 'waiting' && (until === 'reached' || (holds === 'malt' && !pours));
  });
  if (heater === null) {
    const first = midway ? 'Filled? Is the' : 'Water added? Is the';
    return { title: amount ? `Fill ${amount}` : undefined, first, second: 'element covered?' };
  }
  if (!mashes) return { top: `Boil kettle: ${amount || 'is the'}`, first: 'element covered?' };
  const top = amount ? `${amount} in the tun?` : 'Mash tun filled?';
  return heater === 'tube'
    ? { top, first: 'Pump and tube full?', second: 'Valves open?' }
    : { top, first: 'Tank element covered', second: 'and its coil too?' };
}

function removeMalt(facts: Facts): Words {
  const { spargeLitres, spargeTemperature } = facts.schedule?.water ?? {};
  const [{ unit }, amount] = [facts.settings.display, volume(facts, spargeLitres)];
  const warmth = spargeTemperature === undefined ? '' : `${Math.round(inUnit(spargeTemperature, unit))}°${unit}`;
  const quantities = [amount, warmth].filter(Boolean).join(' ');
  const sparge = firstThatFits(`and sparge ${quantities}`, `Sparge ${quantities}`, `Sparge ${amount}`);
  const second = spargeLitres === 0 ? '' : sparge;
  if (tunHeater(facts.info) === null) return { first: 'Remove malt', second };
  return { top: 'Run off. Wort covers', first: 'boil kettle element?', second: second.replace('and s', 'S') };
}

function addMalt({ schedule, settings, state }: Facts): Words {
  const grams = (schedule?.grain ?? []).reduce((sum, malt) => sum + (malt.grams ?? 0), 0);
  const doubted = state.warnings.some(({ id }) => id === 'volume');
  return {
    top: doubted ? 'Check water volume!' : undefined,
    first: `Add malt ${doseOf({ grams }, settings.display)}`,
    second: 'and stir it in',
  };
}

function infuse(facts: Facts): Words {
  const { infusion, temperature } = restNow(facts) ?? {};
  const [amount, warmth] = [volume(facts, infusion?.litres), shown(facts, infusion?.temperature)];
  return {
    title: 'Infusion',
    first: firstThatFits(`Add ${amount} at ${warmth}`, `${amount} at ${warmth}`),
    second: `to reach ${shown(facts, temperature)}`,
  };
}

function decoct(facts: Facts): Words {
  const { decoction, temperature } = restNow(facts) ?? {};
  return {
    title: 'Decoction',
    first: `Boil ${volume(facts, decoction?.litres) || 'a part'} of mash`,
    second: `Stir in for ${shown(facts, temperature)}`,
  };
}

function spargeWater(facts: Facts): Words {
  const amount = kindNow(facts.state)?.part === 'preMash' ? volume(facts, facts.schedule?.water?.spargeLitres) : '';
  return { title: amount ? `Fill ${amount}` : undefined, first: 'Sparge water added?', second: 'No: do not heat it' };
}

export const PROMPT_WORDS: Record<PromptId, (facts: Facts) => Words> = {
  resume: ({ state, info }) => ({
    title: anyHeat(state, info) ? 'Stopped' : 'All is off',
    first: 'Resume the brew?',
    second: spread(titleOf(state), clockOf(state)),
  }),
  water,
  'sparge-water': spargeWater,
  'add-malt': addMalt,
  infuse,
  decoct,
  iodine: ({ state }) => ({ first: spread('Iodine test', clockOf(state)), second: 'Mash out, or extend?' }),
  'remove-malt': removeMalt,
  pitch: () => ({ first: 'Element covered?', second: 'Pitch, put on a lid' }),
  unseal: () => ({ title: 'Sour is over', first: 'Take the lid off', second: 'and any film or gas' }),
  chill: (facts) => ({ first: `Chill to ${shown(facts, facts.state.target)}`, second: 'for the hop stand' }),
  whirlpool: () => ({ first: 'Start the whirlpool?' }),
  cool: (facts) => ({ first: `Cool to ${shown(facts, facts.state.target)}` }),
  finish: () => ({ first: 'Brew finished: ready', second: 'for the fermenter' }),
};
