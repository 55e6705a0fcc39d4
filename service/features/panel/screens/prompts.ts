import type { Prompt, PromptId } from '../../../api/types.js';
import { spread } from '../layout.js';
import { degrees } from '../quantity.js';
import type { Call, Facts, Keys, Screen } from '../screen.js';
import { confirm } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu, quitPage } from './menu.js';
import { additionRow, clockOf, dueAddition, stageName, titleOf } from './parts.js';

type Answer = (choice: string) => Call;

/** Skipping takes a long press, or a second one. */
const startOrSkip = (what: string, answer: Answer): Keys => ({
  heat: { label: 'OK', send: answer('start') },
  pump: { label: 'Skip', open: confirm(`Skip ${what}?`, answer('skip')) },
  'long pump': { send: answer('skip') },
});

function question(id: PromptId, { state, settings }: Facts, answer: Answer): [string, string, Keys] {
  const target = degrees(state.target, settings.display.unit);
  const ok: Keys = { heat: { label: 'OK', send: answer('ok') } };
  switch (id) {
    case 'resume':
      return [
        'Resume the brew?',
        spread(titleOf(state), clockOf(state)),
        {
          heat: {
            label: 'Yes',
            open: confirm('Resume: is the element covered? Heat comes back on.', answer('resume')),
          },
          pump: { label: 'No', open: confirm('Discard the brew for good?', answer('discard')) },
        },
      ];
    case 'water':
      return [
        'Water added? Is the',
        'element covered?',
        { heat: { label: 'Yes', send: answer('ok') }, pump: { label: 'Quit', open: quitPage } },
      ];
    case 'sparge-water':
      // Heat has just answered the water prompt, so here it does nothing.
      return [
        'Sparge water added?',
        'No: do not heat it',
        { down: { label: 'No', send: answer('no') }, pump: { label: 'Yes', send: answer('yes') } },
      ];
    case 'add-malt':
      return ['Add malt', 'and stir it in', ok];
    case 'iodine':
      return [
        spread('Iodine test', clockOf(state)),
        'Mash out, or extend?',
        { heat: { label: 'M.Out', send: answer('mash-out') }, pump: { label: 'Ext', send: answer('extend') } },
      ];
    case 'remove-malt':
      return ['Remove malt', 'and sparge', ok];
    case 'infuse':
    case 'decoct':
      return [
        id === 'infuse' ? 'Stir in hot water' : 'Boil a decoction',
        'or use the element',
        { ...ok, pump: { label: 'Elem', send: answer('heat') } },
      ];
    case 'pitch':
      return ['Pitch the culture', 'and cover the kettle', ok];
    case 'unseal':
      return ['Souring is over', 'Take the lid off', ok];
    case 'chill':
      return [`Chill to ${target}`, 'for the hop stand', startOrSkip('the chill and start the hop stand now', answer)];
    case 'whirlpool':
      return ['Start the whirlpool?', '', startOrSkip('the whirlpool', answer)];
    case 'cool':
      return [`Cool to ${target}`, '', startOrSkip('the cooling', answer)];
    case 'finish':
      return ['Brew finished: ready', 'for the fermenter', { heat: { label: 'END', send: answer('ok') } }];
  }
}

export function promptScreen(facts: Facts, { id }: Prompt): Screen {
  const { state, settings } = facts;
  const [first, second, keys] = question(id, facts, (choice) => ['brew/confirm', { prompt: id, choice }]);
  const due = id === 'resume' ? null : dueAddition(state);
  const added = due !== null && { label: 'Added', send: ['addition/ack', { id: due.addition.id }] as const };
  const title = id === 'resume' ? 'All is off' : id === 'finish' ? 'Finish' : stageName(state.stage);
  return {
    rows: [
      spread(title, degrees(state.temperature, settings.display.unit)),
      first,
      alarmRow(state) ?? (due ? additionRow(due.addition.name, due.amount) : second),
    ],
    keys: {
      up: added || { label: 'Menu', open: moreMenu },
      'heat+pump': added,
      'up+pump': { open: moreMenu },
      ...keys,
    },
    asks: true,
  };
}
