// The idle screen, and the way from it into a brew.
import type { Schedule } from '../../../api/types.js';
import { round } from '../../../core/units/temperature.js';
import { shortClock, spread } from '../layout.js';
import { degrees, stepped, upAndDown } from '../quantity.js';
import type { Quantity } from '../quantity.js';
import { ALL, BACK, turnTo } from '../screen.js';
import type { Facts, Page, Screen } from '../screen.js';
import { menu } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { withAuxiliary } from './parts.js';
import { planMenu } from './plan.js';
import { scheduleEditor } from './schedule.js';
import { probeMenu, settingsMenu, statusPage } from './setup.js';

const MANUAL_TARGET = 65;
const DELAY: Quantity = { kind: 'number', min: 15, max: 7 * 24 * 60, step: 15 };

function delayEditor(delayMinutes: number): Page {
  return ({ settings }) => ({
    rows: [
      'Delay start',
      'Heat starts in',
      spread('', `[${Math.floor(delayMinutes / 60)} h ${delayMinutes % 60} min]`),
    ],
    keys: {
      ...upAndDown((steps) => turnTo(delayEditor(stepped(delayMinutes, steps, DELAY, settings.display.unit)))),
      heat: BACK,
      pump: { label: 'OK', send: ['brew/start', { delayMinutes }], close: ALL },
    },
  });
}

function outline({ rests, boil }: Schedule): string {
  const mashMinutes = rests.reduce((sum, { minutes }) => sum + minutes, 0);
  const part = (name: string, minutes: number): string =>
    minutes === 0
      ? `No ${name.toLowerCase()}`
      : `${name} ${minutes < 1000 ? `${round(minutes, 0)}m` : shortClock(minutes * 60)}`;
  return spread(part('Mash', mashMinutes), part('Boil', boil.minutes));
}

const startPage: Page = ({ schedule, settings }) => ({
  rows: schedule ? ['Start this brew?', schedule.name, outline(schedule)] : ['No schedule is', 'loaded.'],
  keys: {
    up: { label: 'Pick', open: recipeMenu(schedule?.name) },
    down: BACK,
    heat: schedule !== null && { label: 'Go', send: ['brew/start'], close: ALL },
    pump: schedule !== null && settings.brew.allowDelay && { label: 'Delay', open: delayEditor(DELAY.min) },
  },
  asks: true,
});

function recipeMenu(selected?: string): Page {
  const list = menu(
    'Recipe',
    ({ recipes }) =>
      recipes.map((name) => ({ text: name, send: ['recipe/load', { name }], close: ALL, openReply: () => startPage })),
    selected,
  );
  return (facts) =>
    facts.recipes.length > 0
      ? list(facts)
      : {
          rows: ['No saved recipes.', 'Enter a schedule', 'with the keys?'],
          keys: { heat: turnTo(scheduleEditor(facts.schedule), 'Yes'), pump: { label: 'No', close: 1 } },
        };
}

const setupMenu = menu('Setup', ({ schedule }) => [
  { text: 'Recipe', open: recipeMenu(schedule?.name) },
  { text: 'Automation', open: scheduleEditor(schedule) },
  { text: 'Settings', open: settingsMenu },
  { text: 'Probes', open: probeMenu },
  schedule !== null && { text: 'Plan', open: planMenu },
]);

export function idleScreen(facts: Facts): Screen {
  const { state, settings, schedule, address } = facts;
  const warning = state.warnings.length > 0 ? 'Warning: see Info' : undefined;
  return {
    rows: [
      spread(state.step ? 'Brew done' : 'kettled idle', degrees(state.temperature, settings.display.unit)),
      withAuxiliary(alarmRow(state) ?? warning ?? schedule?.name ?? 'No recipe', facts),
      address ?? 'No network',
    ],
    keys: {
      up: state.alarms.length > 0 ? { label: 'Alrm', alarms: 'show' } : { label: 'Info', open: statusPage },
      down: { label: 'Man', send: ['manual/start', { target: MANUAL_TARGET }] },
      heat: { label: 'Auto', open: schedule ? startPage : recipeMenu() },
      pump: { label: 'Setup', open: setupMenu },
    },
  };
}
