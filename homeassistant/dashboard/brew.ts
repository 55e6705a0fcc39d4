// The page that is open on brew day. What needs the brewer comes first, and what does not apply is hidden.
import { describeRig } from '../../service/core/rig/rigs.js';
import { answersOf } from '../entities/controls.js';
import type { Kettle } from '../entities/entity.js';
import { TIME_CHANGES } from '../entities/plan.js';
import { automaticOutputsOf, heatersOf, probeName } from '../entities/rig.js';
import { probeKey } from '../names.js';
import { FULL, HALF, alert, heading, markdown, plain, section } from './cards.js';
import type { Card, Cards, Condition } from './cards.js';
import { planSection } from './plan.js';
import { pasteTile, recipeNotes } from './recipe.js';

export function trouble(cards: Cards): (Card | null)[] {
  const alarm = cards.is('alarm', 'on');
  return [
    alert(
      'error',
      'The kettle is not answering. It may still be heating: go and look.',
      cards.is('mode', 'unavailable'),
    ),
    alert('error', plain(cards.value('alarm', 'text')), alarm),
    cards.action('silence', { name: 'Silence', when: [alarm] }),
    cards.action('clear_alarm', {
      name: 'Clear alarms',
      color: 'red',
      columns: cards.has('silence') ? HALF : FULL,
      when: [alarm],
    }),
    alert('warning', plain(cards.value('warning', 'text')), cards.is('warning', 'on')),
    cards.action('here', {
      name: 'I am here',
      color: 'green',
      columns: FULL,
      when: [cards.is('presence_wanted', 'on')],
    }),
  ];
}

export const stop = (cards: Cards): Card | null =>
  cards.action('stop', {
    name: 'Stop: all off',
    color: 'red',
    columns: FULL,
    when: [cards.isNot('mode', 'idle', 'unavailable')],
  });

function questions(cards: Cards, kettle: Kettle): (Card | null)[] {
  const answers = answersOf(kettle);
  const due = cards.known('addition_due');
  return [
    alert('info', `<b>${plain(cards.value('prompt'))}</b>`, cards.known('prompt')),
    ...answers.map(({ key, prompt, choice, label, first }) =>
      cards.action(key, {
        name: label,
        color: first ? 'green' : 'orange',
        columns: answers.filter((other) => other.prompt === prompt).length > 1 ? HALF : FULL,
        when: [cards.is('prompt_id', prompt)],
        ask: choice === 'discard' || choice === 'skip' ? `${label}?` : undefined,
      }),
    ),
    alert('warning', `<b>Add now: ${plain(cards.value('addition_due'))}</b>`, due),
    cards.action('added', { name: 'It is in', icon: 'check', color: 'green', columns: FULL, when: [due] }),
  ];
}

function headline(cards: Cards, kettle: Kettle): Card {
  const has = (key: string): string => `has_value('${cards.id(key)}')`;
  const clock = (key: string): string => `{{ as_timestamp(${cards.value(key)}) | timestamp_custom('%H:%M') }}`;
  const minutes = (name: string): string => cards.value('time_left', name);
  // Souring takes days.
  const left = `{% set left = ${cards.value('time_left')} | int %}{{ left ~ ' min' if left < 300 else (left / 60) | round | int ~ ' h' }}`;
  const probe = cards.value('temperature', 'probe');
  const whichProbe = `{% if ${probe} %} Read by the ${plain(probe)} probe.{% endif %}`;
  const reading = `{{ states('${cards.id('temperature')}', rounded=True, with_unit=True) }}`;
  return markdown(
    [
      `<h1>{% if ${has('temperature')} %}${reading}{% else %}No reading{% endif %}`,
      `{% if ${cards.value('timer')} == 'paused' %} · paused`,
      `{% elif ${has('timer_end')} %} · ${left} left`,
      `{% elif ${minutes('elapsed')} is number %} · {{ ${minutes('elapsed')} }} min in{% endif %}</h1>`,
      `<p><b>${plain(cards.value('status'))}</b><br>`,
      `{% if ${has('timer_end')} %}Ends at ${clock('timer_end')}. `,
      `{% elif ${cards.value('timer')} == 'overtime' %}The time is up. `,
      `{% elif ${has('time_left')} %}${left} left. `,
      `{% elif ${minutes('to_target')} is number %}There in about {{ ${minutes('to_target')} }} min. {% endif %}`,
      `{% if ${has('brew_end')} %}Brew done at about ${clock('brew_end')}.{% endif %}`,
      `${describeRig(kettle.rig).mash.grainProbe ? whichProbe : ''}</p>`,
      `{% if ${has('next_addition')} %}<p><ha-icon icon="mdi:hops"></ha-icon> `,
      `{% if ${minutes('to_addition')} is number %}<b>In {{ ${minutes('to_addition')} }} min:</b>{% else %}Next:{% endif %} `,
      `${plain(cards.value('next_addition'))}</p>{% endif %}`,
    ].join(''),
    cards.known('mode'),
  );
}

function timeChanges(cards: Cards, ...when: Condition[]): (Card | null)[] {
  return TIME_CHANGES.map(({ key, minutes }) =>
    cards.action(key, {
      name: `${minutes > 0 ? '+' : '−'}${Math.abs(minutes)} min`,
      when: [...when, cards.isNot('timer', 'off')],
    }),
  );
}

function controls(cards: Cards): (Card | null)[] {
  const brewing = [cards.is('mode', 'auto'), cards.isNot('prompt_id', 'resume')];
  const calling = {
    condition: 'or',
    conditions: [
      cards.known('prompt'),
      cards.known('addition_due'),
      cards.is('warning', 'on'),
      cards.is('timer', 'overtime'),
    ],
  };
  const active = [cards.isNot('mode', 'idle', 'unavailable')];
  return [
    cards.tile(
      'kettle',
      { name: 'Target', icon: 'target', when: [cards.known('target')] },
      { state_content: 'temperature' },
    ),
    cards.tile('power', { name: 'Power', color: 'deep-orange', when: active }),
    ...timeChanges(cards, ...brewing),
    cards.action('pause', { name: 'Pause', when: [...brewing, cards.is('paused', 'off')] }),
    cards.action('hold', { name: 'Pause timer', when: [...brewing, cards.is('paused', 'off')] }),
    cards.action('resume', {
      name: 'Go on',
      color: 'green',
      columns: FULL,
      when: [...brewing, cards.is('paused', 'on')],
    }),
    cards.action('back', { name: 'Back', ask: 'Begin the step before again?', when: brewing }),
    cards.action('skip', { name: 'Skip', ask: 'Skip the rest of this stage?', when: brewing }),
    cards.action('pump', { name: 'Pump', color: 'blue', when: active }),
    cards.action('extend', { name: 'Extend', when: brewing }),
    cards.tile(
      'setting_boil_power',
      {
        name: 'Boil power',
        icon: 'pot-steam',
        color: 'deep-orange',
        columns: FULL,
        when: [cards.is('stage', 'to-boil', 'boil')],
      },
      { hide_state: true, features: [{ type: 'numeric-input', style: 'buttons' }], features_position: 'inline' },
    ),
    cards.action('silence', { name: 'Silence', columns: FULL, when: [calling, cards.is('alarm', 'off')] }),
    stop(cards),
  ];
}

function start(cards: Cards): Card {
  const loaded = cards.known('schedule');
  return section(
    [
      heading('Start a brew'),
      cards.fields({ recipe: 'Recipe' }, cards.isNot('recipe_count', '0')),
      ...recipeNotes(cards),
      pasteTile(cards, FULL, cards.is('schedule', 'unknown')),
      cards.action('new_schedule', {
        name: 'Load a simple schedule',
        columns: FULL,
        when: [cards.is('schedule', 'unknown')],
      }),
      cards.action('start', { name: 'Start now', color: 'green', columns: FULL, when: [loaded] }),
      cards.fields({ start_delay: 'Delay', ready_at: 'Ready at' }, loaded),
      cards.action('start_delayed', { name: 'Start delayed', when: [loaded] }),
      cards.action('start_timed', { name: 'Be ready then', when: [loaded] }),
    ],
    cards.is('mode', 'idle'),
  );
}

export function probeTiles(cards: Cards, kettle: Kettle): Card[] {
  const { probes } = kettle;
  return probes.length > 1 ? probes.map((name) => cards.tile(probeKey(name), { name: probeName(name, kettle) })) : [];
}

function readings(cards: Cards, kettle: Kettle): Card {
  const whileOn = (key: string, name: string, color: string): Card =>
    cards.tile(key, { name, color, when: [cards.is(key, 'on')] });
  const heaters = heatersOf(kettle);
  return section([
    ...probeTiles(cards, kettle),
    // With one heater, the power says it all.
    ...(heaters.length > 1
      ? heaters.filter(({ side }) => !side).map(({ heater, name }) => whileOn(`heating_${heater}`, name, 'deep-orange'))
      : []),
    ...heaters.map(({ heater, name, side }) =>
      side
        ? cards.action(`manual_${heater}`, {
            name,
            color: 'deep-orange',
            when: [cards.is('mode', 'auto'), cards.is('setting_sparge_enabled', 'on')],
          })
        : null,
    ),
    ...automaticOutputsOf(kettle).map(({ key, name }) => whileOn(key, name, 'blue')),
    cards.picture('chart', cards.isNot('stage', 'idle')),
  ]);
}

/** It stays after the brew, which is when the gravity is taken. */
function logbook(cards: Cards): Card {
  const brewing = cards.is('mode', 'auto');
  return section(
    [
      heading('This brew', brewing),
      heading('The last brew', cards.isNot('mode', 'auto')),
      cards.fields({ gravity: 'Gravity', note: 'Note' }),
      cards.link('calculators', 'calculator', { name: 'Calculators' }),
      cards.link('past-brews', 'past_brew', { name: 'Past brews' }),
    ],
    { condition: 'or', conditions: [brewing, cards.known('past_summary')] },
  );
}

function seldom(cards: Cards): Card {
  const waiting = `${cards.value('next_addition', 'waiting')} or []`;
  return section(
    [
      heading('Still to add', cards.known('next_addition')),
      markdown(
        `<ul>{% for line in ${waiting} %}<li>${plain('line')}</li>{% endfor %}</ul>`,
        cards.known('next_addition'),
      ),
      cards.action('start_timer', {
        name: 'Start timer',
        columns: FULL,
        ask: 'Start the timer without waiting for the temperature?',
        when: [cards.is('timer', 'waiting')],
      }),
      cards.action('abort', {
        name: 'Abort brew',
        columns: FULL,
        color: 'red',
        ask: 'Abort this brew? It cannot be resumed.',
      }),
    ],
    cards.is('mode', 'auto'),
  );
}

export const brewSections = (cards: Cards, kettle: Kettle): Card[] => [
  section([...trouble(cards), ...questions(cards, kettle), headline(cards, kettle), ...controls(cards)]),
  start(cards),
  readings(cards, kettle),
  planSection(cards),
  logbook(cards),
  seldom(cards),
];
