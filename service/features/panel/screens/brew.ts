// A brew that is running, with no prompt open.
import type { HoldUp, State } from '../../../api/types.js';
import { kindNow } from '../../../core/brew/step-kinds.js';
import { formatMinutes } from '../../../core/units/duration.js';
import { COLUMNS, capitalise, cut, fits, shortClock, spread } from '../layout.js';
import { degrees, stepped, upAndDown } from '../quantity.js';
import type { Quantity } from '../quantity.js';
import type { Binding, Facts, Keys, Screen } from '../screen.js';
import { confirm } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu, quitPage, stepMenu } from './menu.js';
import {
  BOIL_SOON,
  additionRow,
  anyHeat,
  clockOf,
  dueAddition,
  heatRow,
  markOf,
  pumpName,
  secondReading,
  stepName,
  targetKeys,
  titleOf,
  warningRow,
  withAuxiliary,
} from './parts.js';

const PERCENT: Quantity = { kind: 'number', min: 0, max: 100, step: 1 };

/** An addition this near takes the place of the wort's reading. */
const NEAR_SECONDS = 300;

const HOLD_UPS: Record<HoldUp, string> = {
  alarm: 'Heat is held back',
  unconfirmed: 'Heat waits for a key',
  'too-hot': 'Too hot: let it cool',
  reheating: 'Reheating',
  grain: 'Grain is catching up',
  settling: 'Malt is settling',
  'under-boil': 'Holding: Up to boil',
  'pump-rest': 'Resting the pump',
};

function nextAdditionRow({ additions, step, timer }: State, withinSeconds = Infinity): string | undefined {
  const next = additions.find(({ id, status }) => status === 'waiting' && id.startsWith(`${step?.key}-`));
  if (next?.minutes === undefined || timer?.state !== 'running') return undefined;
  const seconds = Math.max(0, Number(timer.remainingSeconds) - next.minutes * 60);
  return seconds <= withinSeconds ? spread(next.name, `in ${shortClock(seconds)}`) : undefined;
}

function pausedRow({ state, info }: Facts): string {
  const boilsOn = kindNow(state)?.heatsInPause && state.timer?.state !== 'waiting';
  if (state.holding && !boilsOn) return 'Paused; timer only';
  return boilsOn || anyHeat(state, info) ? 'Paused; heat is on' : 'Paused; all is off';
}

function statusRow(facts: Facts): string {
  const { state, info } = facts;
  if (state.paused) return pausedRow(facts);
  if (state.holdUp) return HOLD_UPS[state.holdUp];
  if (state.warnings.length > 0) return nextAdditionRow(state) ?? warningRow(state) ?? 'Warning: see Menu';
  const { targetSeconds } = state.estimate;
  const eta = targetSeconds && state.timer?.state !== 'running' ? `in ${formatMinutes(targetSeconds)}` : '';
  const pump = info.outputs.includes('pump') ? `${pumpName(facts)} ${state.outputs.pump ? 'on' : 'off'}` : '';
  const left = state.powerLimit === null ? pump : `Max ${Math.round(state.powerLimit)}%`;
  const second = secondReading(facts);
  if (second) return (second !== state.auxiliary && nextAdditionRow(state, NEAR_SECONDS)) || withAuxiliary(left, facts);
  return nextAdditionRow(state) ?? (fits(`${left} ${eta}`) ? spread(left, eta) : capitalise(`ready ${eta}`));
}

/** What takes the third row from anything else. */
const urgentRow = ({ state, boilSoon }: Facts): string | undefined =>
  alarmRow(state) ?? (boilSoon ? BOIL_SOON : state.holdUp === 'unconfirmed' ? HOLD_UPS.unconfirmed : undefined);

function rowsOf(facts: Facts): string[] {
  const { state, settings } = facts;
  const { unit } = settings.display;
  const [due, urgent] = [dueAddition(facts), urgentRow(facts)];
  if (!due) return [spread(titleOf(state), clockOf(state)), heatRow(facts), urgent ?? statusRow(facts)];
  const { addition, amount } = due;
  const figures = `${degrees(state.temperature, unit)} ${clockOf(state)}`.trim();
  const room = COLUMNS - figures.length - 1 - markOf(state).length;
  const name = state.paused ? 'Pause' : stepName(state);
  const title = cut(fits(name, room) ? name : capitalise(name.replace(/.* /, '')), room) + markOf(state);
  const roomy = fits(`${addition.name} ${amount}`);
  const setting = state.boiling ? `${settings.boil.power}%` : state.target === null ? '' : degrees(state.target, unit);
  const end = roomy ? setting : amount;
  return [
    spread(title, figures),
    additionRow(addition, roomy ? amount : ''),
    urgent ?? spread(fits(`Heat+Pump=OK ${end}`) ? 'Heat+Pump=OK' : 'H+P=OK', end),
  ];
}

function adjustKeys(facts: Facts): Keys {
  const { boil, display } = facts.settings;
  if (!facts.state.boiling) return targetKeys(facts);
  return upAndDown((steps) => ({
    send: ['settings/set', { boil: { power: stepped(boil.power, steps, PERCENT, display.unit) } }],
  }));
}

function pumpKey({ state, settings, info }: Facts): Binding {
  const { heatsInPause, extend, until } = kindNow(state) ?? {};
  if (!info.outputs.includes('pump')) return { label: heatsInPause ? '' : 'Pause', hint: 'Hold it to pause' };
  const [plain, pausing] = settings.pump.kind === 'stirrer' ? ['Stir', 'StPus'] : ['Pmp', 'PmPus'];
  const holdsHeat = until === 'reached' || (extend && !heatsInPause);
  return { label: holdsHeat ? pausing : plain, send: ['pump/set', { on: !state.outputs.pump }] };
}

function stepKeys(state: State): Keys {
  const { paused, holding, timer } = state;
  const { heatsInPause, followsClock, holds } = kindNow(state) ?? {};
  if (paused && !heatsInPause)
    return { heat: { label: 'Exit', send: ['brew/resume'] }, ...(!holding && { pump: false }) };
  if (followsClock) {
    return {
      heat: { label: 'Go', open: confirm('End the delay and start heating now?', ['brew/skip']) },
      pump: { label: 'Quit', open: quitPage },
    };
  }
  if (holds === 'chiller')
    return { heat: { label: 'Skip', hint: 'Hold Skip to skip' }, 'long heat': { send: ['brew/skip'] } };
  if (paused) return { heat: { label: 'Run', send: ['brew/resume'] } };
  if (timer?.state === 'overtime') return { heat: { label: 'STP', send: ['brew/skip'] } };
  if (heatsInPause) return { heat: { label: 'Pause', send: ['brew/pause'] } };
  return { heat: { label: 'STP', hint: 'Hold STP for more' } };
}

export function brewScreen(facts: Facts): Screen {
  const { state } = facts;
  const due = dueAddition(facts);
  return {
    rows: rowsOf(facts),
    keys: {
      ...adjustKeys(facts),
      pump: pumpKey(facts),
      'long heat': { open: stepMenu },
      'long pump': { send: [state.paused ? 'brew/resume' : 'brew/pause'] },
      'heat+pump': due !== null && { send: ['addition/ack', { id: due.addition.id }] },
      'up+pump': { open: moreMenu },
      ...stepKeys(state),
    },
  };
}
