import { stringify } from 'yaml';
import type { Schedule } from '../../service/api/types.js';
import { entitiesOf } from '../discovery.js';
import type { Entity, Kettle } from '../entities/entity.js';
import { scheduleEditors } from '../entities/schedule.js';
import { brewSections, refusal, stop, trouble } from './brew.js';
import { Cards, FULL, alert, heading, section } from './cards.js';
import type { Card } from './cards.js';

export type Rig = Pick<Kettle, 'id' | 'probes' | 'outputs'> & { name: string };

/** The dashboard is printed once and recipes come and go, so it has rows for a long one, each shown while it exists. */
const ROOM = { rests: 10, boilAdditions: 12, stands: 4, standAdditions: 5 };

function roomySchedule(): Schedule {
  const many = <Item>(length: number, item: Item): Item[] => Array.from({ length }, () => item);
  const [rest, addition] = [
    { temperature: 66, minutes: 0 },
    { name: '', minutes: 0 },
  ];
  return {
    name: '',
    strike: 66,
    rests: many(ROOM.rests, rest),
    mashOut: rest,
    boil: { minutes: 0, additions: many(ROOM.boilAdditions, addition) },
    hopStands: many(ROOM.stands, { start: 80, keep: 80, additions: many(ROOM.standAdditions, addition) }),
  };
}

function recipeSections(cards: Cards, schedule: Schedule): Card[] {
  const keys = scheduleEditors(schedule).map(({ key }) => key);
  const group = (title: string, pattern: RegExp): Card => {
    const members = keys.filter((key) => pattern.test(key));
    // Only a number that exists is above this, whichever state a missing entity is given.
    const exists = (key: string): Card => ({ condition: 'numeric_state', entity: cards.id(key), above: -1 });
    const rows = members.map((key) => ({
      type: 'conditional',
      conditions: [exists(key)],
      row: { entity: cards.id(key), name: { type: 'entity' } },
    }));
    return section([heading(title), { type: 'entities', entities: rows }], ...members.slice(0, 1).map(exists));
  };
  const idle = cards.is('mode', 'idle');
  return [
    section([
      refusal(cards),
      alert('info', 'A running brew keeps its schedule. Use Target, Extend or Skip.', cards.is('mode', 'auto')),
      cards.fields({ recipe: 'Recipe', schedule: 'Loaded' }),
    ]),
    group('Mash', /^schedule_(strike|rest_|mash_out)/),
    group('Boil', /^schedule_boil/),
    group('Hop stands', /^schedule_stand/),
    section(
      [
        cards.fields({ schedule_rests: 'Number of rests' }, cards.known('schedule')),
        cards.action('new_schedule', {
          name: 'Load a simple schedule',
          columns: FULL,
          ask: 'Replace the loaded schedule?',
        }),
      ],
      idle,
    ),
  ];
}

function manualSections(cards: Cards): Card[] {
  const manual = cards.is('mode', 'manual');
  return [
    section([
      ...trouble(cards),
      {
        type: 'thermostat',
        entity: cards.id('kettle'),
        name: 'Kettle',
        features: [{ type: 'climate-hvac-modes', hvac_modes: ['off', 'heat'] }],
      },
      cards.action('start_manual', { name: 'Manual mode, heat off', columns: FULL, when: [cards.is('mode', 'idle')] }),
      stop(cards),
    ]),
    section(
      [
        cards.fields({
          manual_primary: 'Element',
          manual_secondary: 'Second element',
          manual_sparge: 'Sparge heater',
          pump: 'Pump',
          manual_pump_rests: 'Pump rests',
          manual_minutes: 'Countdown',
          timer_end: 'Ends',
        }),
      ],
      manual,
    ),
  ];
}

function settingsSections(cards: Cards): Card[] {
  const common = cards.entities.filter(
    ({ key, options }) => key.startsWith('setting_') && options.enabled_by_default !== false,
  );
  return [section([refusal(cards), cards.fields(Object.fromEntries(common.map(({ key, name }) => [key, name])))])];
}

const roomyKettle = (rig: Rig): Kettle => ({ ...rig, alarms: [], recipes: [], schedule: roomySchedule() });

/** Every entity that the dashboard may show. */
export const roomyEntities = (rig: Rig): Entity[] => entitiesOf(roomyKettle(rig));

export function dashboardOf(rig: Rig): Card {
  const [schedule, kettle] = [roomySchedule(), roomyKettle(rig)];
  const cards = new Cards(rig.id, roomyEntities(rig));
  const view = (title: string, sections: Card[]): Card => ({
    title,
    path: title.toLowerCase(),
    type: 'sections',
    max_columns: 3,
    sections,
  });
  return {
    title: rig.name,
    views: [
      view('Brew', brewSections(cards, kettle)),
      view('Recipe', recipeSections(cards, schedule)),
      view('Manual', manualSections(cards)),
      // Four titles do not fit across a phone.
      { ...view('Settings', settingsSections(cards)), icon: 'mdi:cog' },
    ],
  };
}

/** In YAML 1.1, which Home Assistant reads, a bare `on` or `off` is not text. */
export const dashboardYaml = (rig: Rig): string =>
  stringify(dashboardOf(rig), { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 });
