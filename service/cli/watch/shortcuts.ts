// The keys that `watch` offers at this moment. Whatever starts heat, or cannot be taken back, asks first.
import type { PlanStep } from '../../api/types.js';
import { kindNow } from '../../core/brew/step-kinds.js';
import { valuesOf } from '../../core/brew/step-values.js';
import type { StepValue } from '../../core/brew/step-values.js';
import { hasSpargeHeater, tunHeater } from '../../core/rig/shown.js';
import { formatMinutes } from '../../core/units/duration.js';
import { formatTemperature } from '../../core/units/temperature.js';
import { askNumber, askNumberOrNone, askStep, askWhether, confirm, note, send } from './dialog.js';
import type { Facts, Outcome } from './dialog.js';

export interface Shortcut {
  key: string;
  label: string;
  then: Outcome;
}

type Offer = Shortcut | false | null;

const offer = (key: string, label: string, then: Outcome): Shortcut => ({ key, label, then });

/** It is typed in the display's unit, and sent with that. */
const askTemperature = ({ settings: { display } }: Facts, text: string, then: (typed: string) => Outcome): Outcome =>
  askNumber(`${text}, in °${display.unit}:`, (degrees) => then(`${degrees}${display.unit}`));

function editStep(facts: Facts, { key, name, status }: PlanStep): Outcome {
  const { schedule, state, settings } = facts;
  const values = schedule ? valuesOf(schedule, key) : [];
  if (status === 'done') return note(`${name} is behind you, so it cannot be changed. Go back to it first.`);
  if (values.length === 0) return note(`${name} has nothing of its own to edit. It follows other steps or settings.`);
  const items = values.map(({ label, path, kind, value }: StepValue) => {
    const set = (typed: string): Outcome =>
      send(`${state.mode === 'auto' ? 'brew/edit' : 'schedule/set'}/${path}`, typed);
    const shown = kind === 'minutes' ? formatMinutes(value * 60) : formatTemperature(value, settings.display.unit);
    const question = `${name}: ${label} is ${shown}. New value`;
    return {
      text: `${label}: ${shown}`,
      then:
        kind === 'minutes'
          ? askNumber(`${question}, in minutes:`, (minutes) => set(String(minutes)))
          : askTemperature(facts, question, set),
    };
  });
  return items.length > 1 ? { is: 'list', text: `Edit what in ${name}?`, items } : (items[0]?.then ?? null);
}

const editOffer = (facts: Facts): Shortcut =>
  offer(
    'e',
    'edit',
    askStep('Edit which step?', (step) => editStep(facts, step)),
  );

function manualRun(facts: Facts): Outcome {
  const { info } = facts;
  const start = (payload: object): Outcome =>
    confirm('Heat comes on now. Is the element covered?', send('manual/start', { heat: true, ...payload }));
  const withPump = (payload: object): Outcome =>
    info.outputs.includes('pump') ? askWhether('Run the pump?', (pump) => start({ ...payload, pump })) : start(payload);
  return askTemperature(facts, 'Manual mode: target', (target) =>
    askNumberOrNone('Countdown in minutes, from reaching the target (empty for none):', (minutes) =>
      minutes
        ? askWhether('Switch everything off at its end?', (thenOff) => withPump({ target, minutes, thenOff }))
        : withPump({ target }),
    ),
  );
}

function idleOffers(facts: Facts): Offer[] {
  const { schedule } = facts;
  const startAt = ({ key, name }: PlanStep): Outcome =>
    confirm(`Start at ${name}? The steps before it are left out.`, send('brew/start', { from: key }));
  return [
    schedule && offer('r', 'start', confirm(`Start ${schedule.name}?`, send('brew/start'))),
    schedule && offer('g', 'start from', askStep('Start from which step?', startAt)),
    schedule && editOffer(facts),
    offer('u', 'manual', manualRun(facts)),
  ];
}

function adjustOffers(facts: Facts): Offer[] {
  const { timer, target } = facts.state;
  const timed = typeof timer?.totalSeconds === 'number';
  const time = (text: string, sign: number): Outcome =>
    askNumber(text, (minutes) => send('timer/add', { minutes: sign * minutes }));
  const setTarget = (temperature: string): Outcome => send('target/set', { temperature });
  const limit = (percent: number | null): Outcome => send('power/set', { percent });
  return [
    timed && offer('+', 'add time', time('Minutes to add:', 1)),
    timed && offer('-', 'take off', time('Minutes to take off:', -1)),
    target !== null && offer('t', 'target', askTemperature(facts, 'Target', setTarget)),
    offer('l', 'limit power', askNumberOrNone('Most power in percent (empty lifts the limit):', limit)),
  ];
}

function spargeOffer({ state, info }: Facts): Offer {
  if (!hasSpargeHeater(info)) return false;
  const name = tunHeater(info) === 'sparge' ? 'tank' : 'sparge';
  const set = (on: boolean): Outcome => send('heater/set', { heater: 'sparge', on });
  return (state.manual?.sparge ?? state.sparge !== null)
    ? offer('w', `${name} heater off`, set(false))
    : offer('w', `${name} heater on`, confirm(`Switch the ${name} heater on? Its element must be covered.`, set(true)));
}

function brewOffers(facts: Facts): Offer[] {
  const { state, plan } = facts;
  const { paused, holding, prompt } = state;
  const quit = offer('x', 'abort', confirm('End this brew for good?', send('brew/abort')));
  if (prompt?.id === 'resume') return [editOffer(facts), quit];
  const name = plan.steps.find(({ status }) => status === 'now')?.name ?? 'this step';
  const heatsAnyway = kindNow(state)?.heatsInPause;
  const goTo = (step: PlanStep): Outcome =>
    confirm(
      step.status === 'now' ? `Begin ${name} again?` : `Leave ${name}, and go to ${step.name}?`,
      send('brew/goto', { step: step.key }),
    );
  return [
    paused && offer('r', 'resume', send('brew/resume')),
    (!paused || (holding && !heatsAnyway)) && offer('p', heatsAnyway ? 'pause timer' : 'pause', send('brew/pause')),
    !holding && !heatsAnyway && offer('h', 'pause, hold heat', send('brew/pause', { hold: true })),
    ...adjustOffers(facts),
    editOffer(facts),
    offer('b', 'back', confirm(`Leave ${name}, and begin the step before it again?`, send('brew/back'))),
    offer('n', 'skip', confirm(`Skip ${name}?`, send('brew/skip'))),
    offer('g', 'go to', askStep('Go to which step?', goTo)),
    spargeOffer(facts),
    quit,
  ];
}

function answers({ state: { prompt } }: Facts): Shortcut[] {
  return (prompt?.choices ?? []).map((choice, index) => {
    const answer = send('brew/confirm', { prompt: prompt?.id, choice });
    const then = choice === 'discard' ? confirm('Discard this brew for good?', answer) : answer;
    return offer(String(index + 1), choice, then);
  });
}

export function shortcutsOf(facts: Facts): Shortcut[] {
  const { mode, additions, alarms, warnings, holdUp } = facts.state;
  const missed = holdUp === 'unconfirmed' || warnings.some(({ id }) => id === 'unattended');
  const ofMode = {
    idle: idleOffers,
    auto: brewOffers,
    manual: () => [...adjustOffers(facts), spargeOffer(facts)],
    autotune: () => [],
  }[mode];
  const offers: Offer[] = [
    ...answers(facts),
    additions.some(({ status }) => status === 'due') && offer('a', 'added', send('addition/ack')),
    alarms.length > 0 &&
      offer('c', 'clear alarm', confirm('Clear the alarm? Heat may come back on.', send('alarm/clear'))),
    (mode !== 'idle' || alarms.length > 0) && offer('m', missed ? 'I am here' : 'silence', send('buzzer/silence')),
    ...ofMode(facts),
    mode !== 'idle' && offer('s', 'stop', send('stop')),
  ];
  return offers.filter((each) => each !== false && each !== null);
}
