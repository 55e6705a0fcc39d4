// The steps of a brew, and the ways to change its course.
import type { PlanStep } from '../../service/api/types.js';
import { PLAN_TOPIC } from '../names.js';
import { UNCHOSEN, attributes, box, button, choiceField, entity, icon, numberField, sends, shows } from './entity.js';
import type { Entity, Kettle } from './entity.js';

export const NO_LIMIT = 100;
export const TIME_CHANGES = [
  { key: 'take_5_minutes', minutes: -5 },
  { key: 'add_10_minutes', minutes: 10 },
];

export const stepOption = ({ name }: PlanStep, index: number): string => `${index + 1}. ${name}`;

export const planEntities = ({ steps }: Kettle): Entity[] => [
  entity(
    'sensor',
    'plan',
    'Plan',
    icon('format-list-checks'),
    shows(PLAN_TOPIC, 'value_json.now'),
    attributes(PLAN_TOPIC, "{'steps': value_json.steps}"),
  ),
  ...TIME_CHANGES.map(({ key, minutes }) =>
    button(
      key,
      minutes > 0 ? `Add ${minutes} minutes` : `Take off ${-minutes} minutes`,
      minutes > 0 ? 'timer-plus-outline' : 'timer-minus-outline',
      'timer/add',
      { minutes },
    ),
  ),
  button('hold', 'Pause the timer only', 'timer-pause-outline', 'brew/pause', { hold: true }),
  button('back', 'Back one step', 'skip-previous', 'brew/back'),
  choiceField('step', 'Step to go to', 'stairs', [UNCHOSEN, ...steps.map(stepOption)]),
  button('go_to_step', 'Go to that step', 'debug-step-over', 'homeassistant/step', { action: 'go' }),
  button('start_from_step', 'Start from that step', 'play', 'homeassistant/step', { action: 'start' }),
  numberField(
    'power_limit',
    'Power limit',
    ({ state }) => state.powerLimit ?? NO_LIMIT,
    icon('speedometer-medium'),
    box(0, NO_LIMIT, 5, '%'),
    sends('power/set', `{'percent': None if value == ${NO_LIMIT} else value}`),
  ),
];
