// The plan as a list, with the ways to leave its order.
import { UNCHOSEN } from '../entities/entity.js';
import { FULL, NO_STATE, heading, markdown, plain, section } from './cards.js';
import type { Card, Cards } from './cards.js';

const MARKS = "{'done': 'check', 'now': 'arrow-right-bold', 'waiting': 'circle-small'}";

export function planSection(cards: Cards): Card {
  const cell = (field: string, align = 'right'): string =>
    `<td align="${align}">{% if step.status == 'now' %}<b>${plain(field)}</b>{% else %}${plain(field)}{% endif %}</td>`;
  const mark = `<td width="24"><ha-icon icon="mdi:{{ ${MARKS}[step.status] }}"></ha-icon></td>`;
  const row = `<tr>${mark}${cell('step.name', 'left')}${cell('step.target')}${cell('step.time')}</tr>`;
  const [idle, brewing] = [cards.is('mode', 'idle'), cards.is('mode', 'auto')];
  const chosen = cards.isNot('step', UNCHOSEN, ...NO_STATE);
  return section(
    [
      heading('Plan'),
      markdown(
        `<table role="presentation" width="100%">{% for step in ${cards.value('plan', 'steps')} or [] %}${row}{% endfor %}</table>`,
      ),
      cards.fields({ step: 'Start midway, at' }, idle),
      cards.fields({ step: 'Go to another step', power_limit: 'Power limit in this step' }, brewing),
      cards.action('start_from_step', { name: 'Start there', color: 'green', columns: FULL, when: [idle, chosen] }),
      cards.action('go_to_step', {
        name: 'Go there',
        color: 'orange',
        columns: FULL,
        ask: 'Leave this step, and go to the chosen one?',
        when: [brewing, chosen],
      }),
    ],
    cards.known('schedule'),
    cards.is('mode', 'idle', 'auto'),
  );
}
