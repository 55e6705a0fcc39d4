import type { Kettle } from '../entities/entity.js';
import { heatersOf } from '../entities/rig.js';
import { probeTiles, stop, trouble } from './brew.js';
import { FULL, section } from './cards.js';
import type { Card, Cards } from './cards.js';

export const manualSections = (cards: Cards, kettle: Kettle): Card[] => [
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
        ...Object.fromEntries(heatersOf(kettle).map(({ heater, name }) => [`manual_${heater}`, name])),
        pump: 'Pump',
        manual_pump_rests: 'Pump rests',
        manual_minutes: 'Countdown',
        manual_then_off: 'Then all off',
        power_limit: 'Power limit',
        time_left: { name: 'Time left', when: [cards.known('time_left')] },
        note: 'Note',
      }),
    ],
    cards.is('mode', 'manual'),
  ),
  section(probeTiles(cards, kettle)),
];
