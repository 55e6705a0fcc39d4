// What can be done to a running brew, or in manual mode, beyond the four keys.
import { STAGE_NAMES, kindNow } from '../../../core/brew/step-kinds.js';
import { listSettings } from '../../../core/settings/settings.js';
import { round } from '../../../core/units/temperature.js';
import { spread } from '../layout.js';
import { doseOf } from '../quantity.js';
import { ALL, BACK } from '../screen.js';
import type { Page } from '../screen.js';
import { confirm, menu, notice, reader } from '../widgets.js';
import { clockOf, heatRow, titleOf } from './parts.js';
import { settingItem, settingsMenu, statusPage } from './setup.js';
import { steeringItems } from './steering.js';

export const quitPage = confirm('Quit the brew? It cannot be resumed.', ['brew/abort']);

const additionsPage = reader(({ state, settings }) =>
  state.additions.map((addition) => {
    const { name, stage, minutes, status } = addition;
    const when = minutes === undefined ? '' : ` ${round(minutes, 1)} min`;
    return `${name} ${doseOf(addition, settings.display)}: ${status === 'waiting' ? STAGE_NAMES[stage].toLowerCase() + when : status}`;
  }),
);

export const moreMenu = menu('Menu', (facts) => {
  const { mode, timer, prompt, alarms, additions } = facts.state;
  const until = kindNow(facts.state)?.until;
  const waits = !prompt && (timer ? timer.state === 'waiting' : until === 'reached' || until === 'boiling');
  const boilPower = listSettings([]).filter(({ path }) => path === 'boil.power');
  return [
    alarms.length > 0 && { text: 'Show the alarm', alarms: 'show', close: ALL },
    { text: 'Status', open: statusPage },
    waits && { text: 'Stop waiting', open: confirm('Go on without waiting for the temperature?', ['timer/start']) },
    additions.length > 0 && { text: 'Additions', open: additionsPage },
    prompt !== null && { text: 'Whole question', open: notice(prompt.text) },
    ...steeringItems(facts),
    ...boilPower.map((setting) => ({ ...settingItem(setting, facts), value: undefined })),
    { text: 'Settings', open: settingsMenu },
    { text: 'Stop everything', send: ['stop'], close: ALL },
    mode === 'auto' && { text: 'Quit the brew', open: quitPage },
  ];
});

export const stepMenu: Page = (facts) => {
  const { state } = facts;
  const extensible = kindNow(state)?.extend !== undefined;
  return {
    rows: [
      spread(titleOf(state), clockOf(state)),
      heatRow(facts),
      extensible ? (state.extended ? 'Ext: end extension' : 'Extend or skip?') : 'Skip this step?',
    ],
    keys: {
      up: extensible && { label: 'Ext', send: ['brew/extend', { on: !state.extended }], close: ALL },
      down: { label: 'Skip', send: ['brew/skip'], close: ALL },
      heat: { label: 'Menu', open: moreMenu },
      pump: BACK,
    },
    asks: true,
  };
};
