// Notes, gravities and past brews.
import { LOGS_TOPIC, PAST_CHART_TOPIC } from '../names.js';
import { attributes, choiceField, entity, icon, shows, textField } from './entity.js';
import type { Entity, Kettle } from './entity.js';

export function logEntities({ logs, commands }: Kettle): Entity[] {
  if (commands?.includes('log/list') === false) return [];
  return [
    textField('note', 'Log a note', 'note-edit-outline'),
    textField('gravity', 'Log a gravity', 'test-tube'),
    entity('sensor', 'last_gravity', 'Last gravity', icon('test-tube'), shows(LOGS_TOPIC, 'value_json.gravity'), {
      state_class: 'measurement',
      suggested_display_precision: 3,
    }),
    choiceField('past_brew', 'Past brew', 'history', logs),
    entity(
      'sensor',
      'past_summary',
      'Past brew summary',
      icon('text-box-outline'),
      shows(LOGS_TOPIC, 'value_json.headline'),
      attributes(LOGS_TOPIC, "{'lines': value_json.lines}"),
    ),
    entity('image', 'past_chart', 'Past brew chart', { image_topic: PAST_CHART_TOPIC, content_type: 'image/svg+xml' }),
    textField('past_note', 'Past brew: log a note', 'note-edit-outline'),
    textField('past_gravity', 'Past brew: log a gravity', 'test-tube'),
  ];
}
