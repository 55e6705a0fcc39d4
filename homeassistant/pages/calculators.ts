// One calculator at a time, in a few fields that all of them share.
import { check, messageOf } from '../../service/api/errors.js';
import { measuresOf } from '../../service/core/units/measures.js';
import { choiceValue } from '../../service/core/units/values.js';
import { CALCULATORS } from '../../service/features/calculators/calculators.js';
import type { Calculator } from '../../service/features/calculators/calculators.js';
import type { Units } from '../../service/features/calculators/inputs.js';
import { SLOTS, UNIT_NAMES, calculatorTitle, inputLabel } from '../entities/calculators.js';
import { clip } from '../text.js';
import type { Context, Page } from './page.js';

const FIRST = 'hydrometer';

export function calculatorsPage({ service, fields }: Context): Page {
  let chosen = CALCULATORS.find(({ name }) => name === FIRST) as Calculator;
  let chosenUnits: Units | undefined;
  /** By calculator and input, so that each is as it was left. */
  const typed = new Map<string, string>();
  const place = (slot: number): string => `${chosen.name}.${slot}`;

  function result(units: Units): string {
    const inputs = Object.entries(chosen.inputs).map(([name, input], slot) => ({
      name,
      input,
      text: typed.get(place(slot)) ?? '',
    }));
    const missing = inputs.filter(({ input, text }) => !input.optional && text === '');
    if (missing.length > 0) return `Fill in: ${missing.map(({ name }) => inputLabel(name).toLowerCase()).join(', ')}.`;
    const given = Object.fromEntries(inputs.filter(({ text }) => text !== '').map(({ name, text }) => [name, text]));
    try {
      return chosen.calculate(given, { given: units, shown: units, options: service.settings().recipe }).text;
    } catch (error) {
      return messageOf(error).replace(/(?<=^|; )\w+(?= must)/g, inputLabel);
    }
  }

  function show(): { result: string } {
    const units = chosenUnits ?? measuresOf(service.settings().display);
    const shown = { result: clip(result(units)) };
    fields.set({
      calculator: calculatorTitle(chosen.name),
      calculator_units: UNIT_NAMES[units],
      calculator_result: shown.result,
      ...Object.fromEntries(SLOTS.map((key, slot) => [key, typed.get(place(slot)) ?? ''])),
    });
    return shown;
  }

  const enter = (slot: number) => (text: string) => {
    typed.set(place(slot), clip(text).trim());
    return show();
  };

  return {
    entries: {
      calculator(text) {
        const titles = CALCULATORS.map(({ name }) => calculatorTitle(name));
        chosen = CALCULATORS[titles.indexOf(check(choiceValue(titles), text, 'the calculator'))] as Calculator;
        return show();
      },
      calculator_units(text) {
        chosenUnits =
          check(choiceValue(Object.values(UNIT_NAMES)), text, 'the units') === UNIT_NAMES.us ? 'us' : 'metric';
        return show();
      },
      ...Object.fromEntries(SLOTS.map((key, slot) => [key, enter(slot)])),
    },
    start() {
      service.events.on('settings', show);
      show();
    },
  };
}
