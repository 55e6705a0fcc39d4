import { CALCULATORS } from '../../service/features/calculators/calculators.js';
import type { Units } from '../../service/features/calculators/inputs.js';
import { FIELDS_TOPIC } from '../names.js';
import { capital } from '../text.js';
import { choiceField, entity, icon, shows, textField } from './entity.js';
import type { Entity } from './entity.js';

const TITLES: Record<string, string> = {
  strike: 'Strike temperature',
  'first-wort': 'First wort gravity',
  hydrometer: 'Hydrometer correction',
  'boil-off': 'Boil-off',
  gravity: 'Gravity, Brix and Plato',
  abv: 'Alcohol',
};
const LABELS: Record<string, string> = {
  og: 'Original gravity',
  fg: 'Final gravity',
  rest: 'First rest',
  temperature: 'Sample temperature',
  calibration: 'Calibrated at',
  factor: 'Wort correction factor',
};

const inWords = (name: string): string => capital(name.replace(/[A-Z]/g, ' $&').replaceAll('-', ' ').toLowerCase());

export const calculatorTitle = (name: string): string => TITLES[name] ?? inWords(name);
export const inputLabel = (name: string): string => LABELS[name] ?? inWords(name);
export const UNIT_NAMES: Record<Units, string> = { metric: 'Metric', us: 'US' };

/** The keys of the fields, which take the chosen calculator's inputs in order. */
export const SLOTS = Array.from(
  { length: Math.max(...CALCULATORS.map(({ inputs }) => Object.keys(inputs).length)) },
  (_, index) => `calculator_${index + 1}`,
);

export const calculatorEntities = (): Entity[] => [
  choiceField(
    'calculator',
    'Calculator',
    'calculator-variant-outline',
    CALCULATORS.map(({ name }) => calculatorTitle(name)),
  ),
  choiceField('calculator_units', 'Calculator units', 'scale-balance', Object.values(UNIT_NAMES)),
  ...SLOTS.map((key, index) => textField(key, `Calculator input ${index + 1}`, 'pencil-outline')),
  entity(
    'sensor',
    'calculator_result',
    'Calculator result',
    icon('equal'),
    { entity_category: 'diagnostic' },
    shows(FIELDS_TOPIC, "value_json.get('calculator_result')"),
  ),
];
