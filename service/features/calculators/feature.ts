import * as z from 'zod';
import { command } from '../../api/command.js';
import type { Feature, Service } from '../../engine/service.js';
import { choiceValue } from '../../core/units/values.js';
import { CALCULATORS } from './calculators.js';

const input = z.looseObject({ units: choiceValue(['metric', 'us']).optional() });

export function calculatorsFeature(service: Service): Feature {
  const commands = CALCULATORS.map(({ name, description, inputs, calculate }) => {
    const fields = Object.entries(inputs).map(([field, { optional }]) => `"${field}"${optional ? '?' : ''}`);
    const required = Object.keys(inputs).filter((field) => !inputs[field]?.optional);
    return command({
      name: `calc/${name}`,
      description,
      payload: `{${[...fields, '"units"?'].join(', ')}}`,
      ...(required.length <= 1 && { bare: Object.keys(inputs)[0] }),
      input,
      run({ units, ...values }) {
        const { display, recipe } = service.settings();
        const shown = units ?? (display.unit === 'F' ? 'us' : 'metric');
        return calculate(values, { given: units ?? 'metric', shown, options: recipe });
      },
    });
  });
  return { commands };
}
