// The recipe list, and a number for each temperature and time of the loaded schedule.
import type { Schedule } from '../../service/api/types.js';
import { SCHEDULE_LIMITS } from '../../service/core/brew/schedule.js';
import { measuresOf } from '../../service/core/units/measures.js';
import { additionsIn, placesOf } from '../additions.js';
import { RECIPE_TOPIC } from '../names.js';
import { CHOSEN_NAME, asOption, clip, nameTemplate, optionTemplate } from '../text.js';
import {
  TEMPERATURE,
  UNCHOSEN,
  asDecimal,
  attributes,
  box,
  button,
  choiceField,
  enters,
  entity,
  icon,
  numberField,
  sends,
  shows,
  textField,
} from './entity.js';
import type { Entity, Kettle, Options } from './entity.js';

/** A start for a brewer who has no recipe file: every number of it can then be changed. */
const SIMPLE_SCHEDULE = {
  name: 'Single infusion',
  strike: 70,
  rests: [{ temperature: 66, minutes: 60 }],
  mashOut: { temperature: 76, minutes: 10 },
  boil: { minutes: 60 },
};

/** Later entries of these lists are edited with `schedule/set`: hundreds of entities would help nobody. */
const [ADDITIONS_EDITED, STANDS_EDITED] = [20, 10];

const valueAt = (schedule: Schedule | null, path: string): unknown =>
  path
    .split('.')
    .reduce<unknown>((node, name) => (node as Record<string, unknown> | null | undefined)?.[name], schedule);

const editor = (key: string, name: string, path: string, ...options: Options[]): Entity =>
  numberField(
    `schedule_${key}`,
    name,
    ({ schedule }) => valueAt(schedule, path),
    asDecimal(`schedule_${key}`),
    sends(`homeassistant/edit/${path}`),
    ...options,
  );

const temperature = (key: string, name: string, path: string, hottest: number): Entity =>
  editor(key, name, path, box(1, hottest, 0.1), TEMPERATURE);

const minutes = (key: string, name: string, path: string, symbol = 'timer-outline'): Entity =>
  editor(key, name, path, box(0, SCHEDULE_LIMITS.minutes, 1, 'min'), icon(symbol));

const rest = (key: string, name: string, path: string): Entity[] => [
  temperature(`${key}_temperature`, `${name} temperature`, `${path}.temperature`, SCHEDULE_LIMITS.hottestRest),
  minutes(`${key}_minutes`, `${name} time`, `${path}.minutes`),
];

const additions = (key: string, place: string, path: string, list: Schedule['boil']['additions']): Entity[] =>
  list
    .slice(0, ADDITIONS_EDITED)
    .map(({ name }, index) =>
      minutes(
        `${key}_addition_${index + 1}`,
        `${place}: ${clip(name, 60)}`,
        `${path}.additions.${index}.minutes`,
        'hops',
      ),
    );

/** In the order of a brew. */
export function scheduleEditors({ strike, rests, mashOut, sour, boil, hopStands }: Schedule): Entity[] {
  return [
    ...(strike === undefined
      ? []
      : [temperature('strike', 'Strike temperature', 'strike', SCHEDULE_LIMITS.hottestStrike)]),
    ...rests.flatMap((_, index) => rest(`rest_${index + 1}`, `Rest ${index + 1}`, `rests.${index}`)),
    ...(mashOut ? rest('mash_out', 'Mash-out', 'mashOut') : []),
    ...(sour
      ? [
          temperature('sour_temperature', 'Souring temperature', 'sour.temperature', SCHEDULE_LIMITS.hottestRest),
          editor(
            'sour_minutes',
            'Souring time',
            'sour.minutes',
            box(0, SCHEDULE_LIMITS.sourMinutes, 1, 'min'),
            icon('timer-outline'),
          ),
        ]
      : []),
    minutes('boil_minutes', 'Boil time', 'boil.minutes'),
    ...additions('boil', 'Boil', 'boil', boil.additions),
    ...hopStands.slice(0, STANDS_EDITED).flatMap((stand, index) => {
      const [key, name, path] = [`stand_${index + 1}`, `Stand ${index + 1}`, `hopStands.${index}`];
      return [
        temperature(`${key}_start`, `${name} start`, `${path}.start`, SCHEDULE_LIMITS.hottestStand),
        temperature(`${key}_keep`, `${name} keep`, `${path}.keep`, SCHEDULE_LIMITS.hottestStand),
        ...additions(key, name, path, stand.additions),
      ];
    }),
  ];
}

function additionForm({ schedule, settings }: Kettle): Entity[] {
  const additions = schedule ? additionsIn(schedule, measuresOf(settings.display)) : [];
  return [
    textField('addition_name', 'New addition: name', 'hops'),
    textField('addition_amount', 'New addition: amount', 'scale'),
    choiceField('addition_place', 'New addition: place', 'pot-outline', schedule ? placesOf(schedule) : []),
    numberField(
      'addition_minutes',
      'New addition: time',
      ({ held }) => held.get('addition_minutes'),
      icon('timer-outline'),
      box(0, SCHEDULE_LIMITS.minutes, 1, 'min'),
      enters('addition_minutes'),
    ),
    button('add_addition', 'New addition: add it', 'plus', 'homeassistant/addition', { action: 'add' }),
    choiceField('addition_chosen', 'Addition to remove', 'hops', [UNCHOSEN, ...additions.map(({ option }) => option)]),
    button('remove_addition', 'Remove that addition', 'minus', 'homeassistant/addition', { action: 'remove' }),
  ];
}

function library({ brewfather }: Kettle): Entity[] {
  return [
    entity(
      'sensor',
      'recipe_status',
      'Recipe status',
      icon('clipboard-check-outline'),
      { device_class: 'enum', options: ['saved', 'edited', 'unsaved'] },
      shows(RECIPE_TOPIC, 'value_json.status'),
      attributes(RECIPE_TOPIC, "{'sheet': value_json.sheet}"),
    ),
    entity(
      'sensor',
      'recipe_warnings',
      'Recipe warnings',
      icon('alert-outline'),
      shows(RECIPE_TOPIC, 'value_json.warnings | length'),
      attributes(RECIPE_TOPIC, "{'warnings': value_json.warnings}"),
    ),
    entity('text', 'recipe_name', 'Recipe name', icon('rename-outline'), enters('recipe_name'), {
      state_topic: 'schedule',
      value_template: nameTemplate("value_json.name if value_json else ''"),
    }),
    entity(
      'sensor',
      'recipe_count',
      'Saved recipes',
      icon('book-open-variant'),
      shows('recipes', 'value_json | length'),
      { entity_category: 'diagnostic' },
    ),
    button('save_recipe', 'Save recipe', 'content-save-outline', 'homeassistant/recipe', { action: 'save' }),
    button('revert_recipe', 'Go back to the saved recipe', 'undo', 'homeassistant/recipe', { action: 'revert' }),
    button('delete_recipe', 'Delete recipe', 'delete-outline', 'homeassistant/recipe', { action: 'delete' }),
    ...(brewfather ? [button('sync_recipes', 'Sync from Brewfather', 'cloud-download-outline', 'recipe/sync')] : []),
  ];
}

export function scheduleEntities(kettle: Kettle): Entity[] {
  const { recipes, schedule } = kettle;
  const name = 'value_json.name if value_json else None';
  const always = [
    entity('select', 'recipe', 'Recipe', icon('book-open-variant'), sends('recipe/load', `{'name': ${CHOSEN_NAME}}`), {
      options: recipes.map(asOption),
      state_topic: 'schedule',
      value_template: optionTemplate(name),
    }),
    entity('sensor', 'schedule', 'Schedule', icon('clipboard-text-outline'), {
      state_topic: 'schedule',
      value_template: nameTemplate(name),
    }),
    button('new_schedule', 'Load a simple schedule', 'clipboard-plus-outline', 'schedule/set', SIMPLE_SCHEDULE),
    ...library(kettle),
    ...additionForm(kettle),
  ];
  if (!schedule) return always;
  const count = numberField(
    'schedule_rests',
    'Number of rests',
    (now) => now.schedule?.rests.length,
    icon('stairs'),
    box(0, SCHEDULE_LIMITS.rests, 1),
    sends('homeassistant/rests'),
  );
  return [...always, count, ...scheduleEditors(schedule)];
}
