// The pages that are opened now and then: calculators, past brews and settings.
import { CALCULATORS } from '../../service/features/calculators/calculators.js';
import type { Calculator } from '../../service/features/calculators/calculators.js';
import type { Units } from '../../service/features/calculators/inputs.js';
import { SLOTS, UNIT_NAMES, calculatorTitle, inputLabel } from '../entities/calculators.js';
import { FULL, heading, markdown, plain, section } from './cards.js';
import type { Card, Cards } from './cards.js';

const SETTING_GROUPS: [title: string, pattern: RegExp][] = [
  ['Display', /^setting_display/],
  ['Mash', /^setting_(mash|recipe)/],
  ['Sparge', /^setting_sparge/],
  ['Boil and after', /^setting_(boil|whirlpool|cool)/],
  ['Pump', /^setting_pump/],
  ['Heat and the rest', /^setting_/],
];

export const moreSections = (cards: Cards): Card[] => [
  section([
    cards.link('calculators', 'calculator', { name: 'Calculators', columns: FULL }),
    cards.link('past-brews', 'past_brew', { name: 'Past brews', columns: FULL }),
    cards.link('settings', 'mode', { name: 'Settings', icon: 'cog', columns: FULL }),
  ]),
  section([
    heading('This kettle'),
    cards.fields({ connection: 'Connection', version: 'Version', energy: 'Energy used', last_gravity: 'Last gravity' }),
  ]),
];

function inputs(cards: Cards, calculator: Calculator, units: Units): Card {
  const rows = Object.entries(calculator.inputs).map(([name, { unit, optional }], slot) => {
    const notes = [unit[units], optional && 'optional'].filter(Boolean).join(', ');
    return [SLOTS[slot], `${inputLabel(name)}${notes && ` (${notes})`}`];
  });
  const chosen = [
    cards.is('calculator', calculatorTitle(calculator.name)),
    cards.is('calculator_units', UNIT_NAMES[units]),
  ];
  return cards.fields(Object.fromEntries(rows) as Record<string, string>, ...chosen);
}

export const calculatorSections = (cards: Cards): Card[] => [
  section([
    cards.fields({ calculator: 'Calculator' }),
    markdown(`<h3>${plain(cards.value('calculator_result'))}</h3>`, cards.known('calculator_result')),
    ...CALCULATORS.flatMap((calculator) => [inputs(cards, calculator, 'metric'), inputs(cards, calculator, 'us')]),
    ...CALCULATORS.map(({ name, description }) => ({
      ...markdown(
        `${description} A value may bring its own unit: 152F, 5gal, 12P.`,
        cards.is('calculator', calculatorTitle(name)),
      ),
      text_only: true,
    })),
    cards.fields({ calculator_units: 'Units' }),
  ]),
];

export function pastSections(cards: Cards): Card[] {
  const chosen = cards.known('past_summary');
  const lines = `{% for line in ${cards.value('past_summary', 'lines')} or [] %}<li>${plain('line')}</li>{% endfor %}`;
  return [
    section([
      markdown('No brew has ended yet. Each brew and manual run will be here.', cards.is('past_summary', 'unknown')),
      cards.fields({ past_brew: 'Brew' }, chosen),
      cards.picture('past_chart', chosen),
    ]),
    section(
      [
        markdown(`<p><b>${plain(cards.value('past_summary'))}</b></p><ul>${lines}</ul>`),
        cards.fields({ past_gravity: 'Add a gravity', past_note: 'Add a note' }),
      ],
      chosen,
    ),
  ];
}

export function settingsSections(cards: Cards): Card[] {
  const common = cards.entities.filter(
    ({ key, options }) => key.startsWith('setting_') && options.enabled_by_default !== false,
  );
  const groups = SETTING_GROUPS.flatMap((group) => {
    const members = common.filter(({ key }) => SETTING_GROUPS.find(([, pattern]) => pattern.test(key)) === group);
    const rows = Object.fromEntries(members.map(({ key, name }) => [key, name]));
    return members.length > 0 ? [section([heading(group[0]), cards.fields(rows)])] : [];
  });
  const rare =
    'Settings that are seldom changed are disabled entities. Enable one on the page of this device, under Settings, Devices & services, MQTT.';
  return [...groups, section([{ ...markdown(rare), text_only: true }])];
}
