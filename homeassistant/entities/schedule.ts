// The recipe list, and a number for each temperature and time of the loaded schedule.
import type { Schedule } from '../../service/api/types.js';
import { SCHEDULE_LIMITS } from '../../service/core/brew/schedule.js';
import { CHOSEN_NAME, asOption, clip, nameTemplate, optionTemplate } from '../text.js';
import { TEMPERATURE, box, button, entity, icon, sends, shows } from './entity.js';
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

/** Jinja for the value at a path, or None. A shorter schedule can arrive before its spare entities are removed. */
function valueAt(path: string): string {
  let value = 'value_json';
  const guards = [];
  for (const part of path.split('.')) {
    const isIndex = /^\d+$/.test(part);
    guards.push(isIndex ? `${value} | length > ${part}` : value);
    value += isIndex ? `[${part}]` : `.${part}`;
  }
  return `${value} | float if ${guards.join(' and ')} and ${value} is number else None`;
}

const editor = (key: string, name: string, path: string, ...options: Options[]): Entity =>
  entity(
    'number',
    `schedule_${key}`,
    name,
    shows('schedule', valueAt(path)),
    sends(`schedule/set/${path}`),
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
export function scheduleEditors({ strike, rests, mashOut, boil, hopStands }: Schedule): Entity[] {
  return [
    ...(strike === undefined
      ? []
      : [temperature('strike', 'Strike temperature', 'strike', SCHEDULE_LIMITS.hottestStrike)]),
    ...rests.flatMap((_, index) => rest(`rest_${index + 1}`, `Rest ${index + 1}`, `rests.${index}`)),
    ...(mashOut ? rest('mash_out', 'Mash-out', 'mashOut') : []),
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

export function scheduleEntities({ recipes, schedule }: Kettle): Entity[] {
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
  ];
  if (!schedule) return always;
  const count = entity(
    'number',
    'schedule_rests',
    'Number of rests',
    icon('stairs'),
    box(0, SCHEDULE_LIMITS.rests, 1),
    shows('schedule', 'value_json.rests | length if value_json else None'),
    sends('homeassistant/rests'),
  );
  return [...always, count, ...scheduleEditors(schedule)];
}
