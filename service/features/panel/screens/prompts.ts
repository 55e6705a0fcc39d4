import type { Prompt, PromptId } from '../../../api/types.js';
import { spread } from '../layout.js';
import { degrees } from '../quantity.js';
import type { Call, Facts, Keys, Screen } from '../screen.js';
import { confirm, notice } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu, quitPage } from './menu.js';
import { additionRow, dueAddition, stepName } from './parts.js';
import { PROMPT_WORDS } from './prompt-words.js';

type Answer = (choice: string) => Call;

/** Skipping takes a long press, or a second one. */
const startOrSkip =
  (what: string) =>
  (answer: Answer): Keys => ({
    heat: { label: 'OK', send: answer('start') },
    pump: { label: 'Skip', open: confirm(`Skip ${what}?`, answer('skip')) },
    'long pump': { send: answer('skip') },
  });

const pourOrHeat = (answer: Answer): Keys => ({
  heat: { label: 'OK', send: answer('ok') },
  pump: { label: 'Elem', send: answer('heat') },
});

/** Any other prompt has its first choice on Heat, and a second one on Pump. */
const ANSWER_KEYS: Partial<Record<PromptId, (answer: Answer) => Keys>> = {
  resume: (answer) => ({
    heat: { label: 'Yes', open: confirm('Resume: is the element covered? Heat comes back on.', answer('resume')) },
    pump: { label: 'No', open: confirm('Discard the brew for good?', answer('discard')) },
  }),
  water: (answer) => ({ heat: { label: 'Yes', send: answer('ok') }, pump: { label: 'Quit', open: quitPage } }),
  // Heat has just answered the water prompt, so here it does nothing.
  'sparge-water': (answer) => ({
    down: { label: 'No', send: answer('no') },
    pump: { label: 'Yes', send: answer('yes') },
  }),
  iodine: (answer) => ({
    heat: { label: 'M.Out', send: answer('mash-out') },
    pump: { label: 'Ext', send: answer('extend') },
  }),
  infuse: pourOrHeat,
  decoct: pourOrHeat,
  chill: startOrSkip('the chill and start the hop stand now'),
  whirlpool: startOrSkip('the whirlpool'),
  cool: startOrSkip('the cooling'),
  finish: (answer) => ({ heat: { label: 'END', send: answer('ok') } }),
};

function answerKeys({ id, choices: [first = 'ok', second] }: Prompt): Keys {
  const answer: Answer = (choice) => ['brew/confirm', { prompt: id, choice }];
  return (
    ANSWER_KEYS[id]?.(answer) ?? {
      heat: { label: 'OK', send: answer(first) },
      pump: second !== undefined && { label: second, send: answer(second) },
    }
  );
}

export function promptScreen(facts: Facts, prompt: Prompt): Screen {
  const { state, settings } = facts;
  const { top, title = stepName(state), first, second = '' } = PROMPT_WORDS[prompt.id](facts);
  const due = prompt.id === 'resume' ? null : dueAddition(facts);
  const added = due !== null && { label: 'Added', send: ['addition/ack', { id: due.addition.id }] as const };
  return {
    rows: [
      top ?? spread(title, degrees(state.temperature, settings.display.unit)),
      first,
      alarmRow(state) ?? (due ? additionRow(due.addition, due.amount) : second),
    ],
    keys: {
      up: added || { label: 'Menu', open: moreMenu },
      down: !added && { label: 'More', open: notice(prompt.text) },
      'heat+pump': added,
      'up+pump': { open: moreMenu },
      ...answerKeys(prompt),
    },
    asks: true,
  };
}
