import { stringify } from 'yaml';
import { resolveSettings } from '../../service/core/settings/settings.js';
import { entitiesOf } from '../discovery.js';
import type { Entity, Kettle, Rig } from '../entities/entity.js';
import { brewSections } from './brew.js';
import { Cards, markdown, plain } from './cards.js';
import type { Card } from './cards.js';
import { manualSections } from './manual.js';
import { calculatorSections, moreSections, pastSections, settingsSections } from './more.js';
import { recipeSections, roomySchedule } from './recipe.js';

export type { Rig };

const roomyKettle = (rig: Rig): Kettle => ({
  ...rig,
  alarms: [],
  recipes: [],
  logs: [],
  steps: [],
  schedule: roomySchedule(),
  settings: resolveSettings({}, rig.probes),
});

/** Every entity that the dashboard may show. */
export const roomyEntities = (rig: Rig): Entity[] => entitiesOf(roomyKettle(rig));

/** What became of the last tap. A footer stays on the screen however far the page has scrolled. */
function outcome(cards: Cards): Card {
  const refused = `<ha-alert alert-type="warning"><b>Refused.</b> ${plain(cards.value('refusal', 'text'))}</ha-alert>`;
  const done = `<ha-alert alert-type="${plain(cards.value('notice', 'kind'))}">${plain(cards.value('notice', 'text'))}</ha-alert>`;
  return markdown(`<div>{% if has_value('${cards.id('refusal')}') %}${refused}{% else %}${done}{% endif %}</div>`, {
    condition: 'or',
    conditions: [cards.known('refusal'), cards.known('notice')],
  });
}

export function dashboardOf(rig: Rig): Card {
  const cards = new Cards(rig.id, roomyEntities(rig));
  const view = (title: string, sections: Card[], more: Card = {}): Card => ({
    title,
    path: title.toLowerCase().replace(' ', '-'),
    type: 'sections',
    max_columns: 3,
    sections,
    footer: { card: outcome(cards) },
    ...more,
  });
  return {
    title: rig.name,
    views: [
      view('Brew', brewSections(cards, roomyKettle(rig))),
      view('Recipe', recipeSections(cards)),
      view('Manual', manualSections(cards, roomyKettle(rig))),
      // More titles do not fit across a phone.
      view('More', moreSections(cards), { icon: 'mdi:apps' }),
      view('Calculators', calculatorSections(cards), { subview: true }),
      view('Past brews', pastSections(cards), { subview: true }),
      view('Settings', settingsSections(cards), { subview: true }),
    ],
  };
}

/** In YAML 1.1, which Home Assistant reads, a bare `on` or `off` is not text. */
export const dashboardYaml = (rig: Rig): string =>
  stringify(dashboardOf(rig), { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 });
