// The page on which a recipe is brought in, read and changed.
import type { Schedule } from '../../service/api/types.js';
import { UNTIMED } from '../additions.js';
import { UNCHOSEN } from '../entities/entity.js';
import { scheduleEditors } from '../entities/schedule.js';
import { pasteScript } from '../names.js';
import { FULL, HALF, NO_STATE, alert, heading, markdown, plain, section } from './cards.js';
import type { Card, Cards, Condition } from './cards.js';

/** The dashboard is saved once and recipes come and go, so it has rows for a long one, each shown while it exists. */
const ROOM = { rests: 10, boilAdditions: 12, stands: 4, standAdditions: 5 };

export function roomySchedule(): Schedule {
  const many = <Item>(length: number, item: Item): Item[] => Array.from({ length }, () => item);
  const rest = { temperature: 66, minutes: 0 };
  const addition = { name: '', minutes: 0 };
  return {
    name: '',
    strike: 66,
    rests: many(ROOM.rests, rest),
    mashOut: rest,
    sour: rest,
    boil: { minutes: 0, additions: many(ROOM.boilAdditions, addition) },
    hopStands: many(ROOM.stands, { start: 80, keep: 80, additions: many(ROOM.standAdditions, addition) }),
  };
}

export function pasteTile(cards: Cards, columns: number, ...when: Condition[]): Card {
  const open = { action: 'more-info' };
  const entity = `script.${pasteScript(cards.kettle)}`;
  return {
    type: 'tile',
    entity,
    name: 'Paste a recipe',
    hide_state: true,
    tap_action: open,
    icon_tap_action: open,
    grid_options: { columns },
    visibility: [{ condition: 'state', entity, state: ['on', 'off'] }, ...when],
  };
}

export function recipeNotes(cards: Cards): Card[] {
  const each = `{% for line in ${cards.value('recipe_warnings', 'warnings')} or [] %}`;
  return [
    alert(
      'info',
      `<b>${plain(cards.value('schedule'))}</b> is edited: it is not as it was saved.`,
      cards.is('recipe_status', 'edited'),
    ),
    alert(
      'info',
      `<b>${plain(cards.value('schedule'))}</b> is loaded, and is not saved.`,
      cards.is('recipe_status', 'unsaved'),
    ),
    {
      ...markdown(
        `${each}<div><ha-alert alert-type="warning">${plain('line')}</ha-alert></div>{% endfor %}`,
        cards.isNot('recipe_warnings', '0', ...NO_STATE),
      ),
      text_only: true,
    },
  ];
}

function library(cards: Cards): Card {
  const between = cards.isNot('mode', 'auto');
  const syncs = cards.has('sync_recipes');
  return section([
    alert('info', 'A brew is running. Changes here apply to it at once.', cards.is('mode', 'auto')),
    cards.fields({ recipe: 'Recipe' }, between, cards.isNot('recipe_count', '0')),
    pasteTile(cards, syncs ? HALF : FULL),
    cards.action('sync_recipes', { name: 'Brewfather' }),
    ...recipeNotes(cards),
    cards.action('save_recipe', {
      name: 'Save',
      color: 'green',
      when: [cards.is('recipe_status', 'edited', 'unsaved')],
    }),
    cards.action('revert_recipe', {
      name: 'Undo edits',
      ask: 'Go back to the saved recipe, and lose the edits?',
      when: [cards.is('recipe_status', 'edited'), between],
    }),
  ]);
}

function sheet(cards: Cards): Card {
  const each = `{% for label, text in ${cards.value('recipe_status', 'sheet')} or [] %}`;
  const label = `{% if label[:1].isdigit() %}${plain('label')}{% else %}<b>${plain('label')}</b>{% endif %}`;
  const row = `<tr><td valign="top" width="90">${label}</td><td>${plain('text')}</td></tr>`;
  return section(
    [heading('Brew sheet'), markdown(`<table role="presentation">${each}${row}{% endfor %}</table>`)],
    cards.known('recipe_status'),
  );
}

function editors(cards: Cards, title: string, pattern: RegExp): Card {
  const keys = scheduleEditors(roomySchedule()).flatMap(({ key }) => (pattern.test(key) ? key : []));
  // Only a number that exists is above this, whichever state a missing entity is given.
  const exists = (key: string): Card => ({ condition: 'numeric_state', entity: cards.id(key), above: -1 });
  const rows = keys.map((key) => ({
    type: 'conditional',
    conditions: [exists(key)],
    row: { entity: cards.id(key), name: { type: 'entity' } },
  }));
  // A refused number is blank for a moment, which must not hide its neighbours.
  const any = { condition: 'or', conditions: keys.slice(0, 2).map(exists) };
  return section([heading(title), { type: 'entities', entities: rows }], any);
}

function additions(cards: Cards): Card {
  const rows = { addition_name: 'Name', addition_amount: 'Amount, such as 30 g or 1 oz', addition_place: 'Goes into' };
  const untimed = Object.keys(UNTIMED);
  return section(
    [
      heading('Additions'),
      cards.fields({
        ...rows,
        addition_minutes: { name: 'Time left', when: [cards.isNot('addition_place', ...untimed)] },
      }),
      cards.action('add_addition', { name: 'Add it', color: 'green', columns: FULL }),
      cards.fields({ addition_chosen: 'Remove an addition' }),
      cards.action('remove_addition', {
        name: 'Remove it',
        color: 'red',
        columns: FULL,
        when: [cards.isNot('addition_chosen', UNCHOSEN, ...NO_STATE)],
      }),
    ],
    cards.known('schedule'),
  );
}

function whole(cards: Cards): Card {
  const loaded = cards.known('schedule');
  return section([
    heading('The whole recipe', loaded),
    cards.fields(
      {
        recipe_name: 'Name: change it to save a copy',
        schedule_rests: { name: 'Number of rests', when: [cards.known('schedule_rests')] },
      },
      loaded,
    ),
    cards.action('new_schedule', {
      name: 'Load a simple schedule',
      columns: FULL,
      ask: 'Load a single infusion, in place of any loaded schedule?',
      when: [cards.isNot('mode', 'auto')],
    }),
    cards.action('delete_recipe', {
      name: 'Delete the saved recipe',
      color: 'red',
      columns: FULL,
      ask: 'Delete the saved recipe and its older versions, for good?',
      when: [cards.is('recipe_status', 'saved', 'edited')],
    }),
  ]);
}

export const recipeSections = (cards: Cards): Card[] => [
  library(cards),
  sheet(cards),
  editors(cards, 'Mash', /^schedule_(strike|rest_|mash_out)/),
  editors(cards, 'Souring', /^schedule_sour/),
  editors(cards, 'Boil', /^schedule_boil/),
  editors(cards, 'Hop stands', /^schedule_stand/),
  additions(cards),
  whole(cards),
];
