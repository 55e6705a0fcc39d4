// A brew that is running, with no prompt open.
import type { State } from '../../../api/types.js';
import { formatMinutes } from '../../../core/units/duration.js';
import { COLUMNS, capitalise, cut, fits, shortClock, spread } from '../layout.js';
import { degrees, stepped, upAndDown } from '../quantity.js';
import type { Quantity } from '../quantity.js';
import type { Binding, Facts, Keys, Screen } from '../screen.js';
import { confirm } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu, quitPage, stepMenu } from './menu.js';
import {
  additionRow,
  clockOf,
  dueAddition,
  heatRow,
  markOf,
  pumpName,
  stageName,
  targetKeys,
  titleOf,
  withAuxiliary,
} from './parts.js';

const PERCENT: Quantity = { kind: 'number', min: 0, max: 100, step: 1 };

/** Why the brew is not getting on, from the controller's own summary. */
const HOLD_UPS: [inSummary: string, row: string][] = [
  ['too hot', 'Too hot: let it cool'],
  ['held off', 'Heat is held off'],
  ['reheating', 'Reheating'],
  ['settle', 'Malt is settling'],
  ['raise the target', 'Holding: Up to boil'],
  ['resting', 'Resting the pump'],
];

function nextAdditionRow({ additions, stage, step, timer }: State): string | undefined {
  const list = stage === 'hop-stand' ? `stand-${step?.number}-` : `${stage}-`;
  const next = additions.find(({ id, status }) => status === 'waiting' && id.startsWith(list));
  if (next?.minutes === undefined || timer?.state !== 'running') return undefined;
  return spread(next.name, `in ${shortClock(Math.max(0, Number(timer.remainingSeconds) - next.minutes * 60))}`);
}

function statusRow(facts: Facts): string {
  const { state, info } = facts;
  if (state.paused) return state.stage === 'boil' ? 'Paused; heat is on' : 'Paused; all is off';
  const holdUp = HOLD_UPS.find(([words]) => state.summary.includes(words))?.[1];
  if (holdUp) return holdUp;
  if (state.warnings.length > 0) return nextAdditionRow(state) ?? 'Warning: see Menu';
  const { targetSeconds } = state.estimate;
  const eta = targetSeconds && state.timer?.state !== 'running' ? `in ${formatMinutes(targetSeconds)}` : '';
  const pump = info.outputs.includes('pump') ? `${pumpName(facts)} ${state.outputs.pump ? 'on' : 'off'}` : '';
  if (state.auxiliary) return withAuxiliary(pump, facts);
  return nextAdditionRow(state) ?? (fits(`${pump} ${eta}`) ? spread(pump, eta) : capitalise(`ready ${eta}`));
}

function rowsOf(facts: Facts): string[] {
  const { state, settings } = facts;
  const { unit } = settings.display;
  const [due, alarm] = [dueAddition(state), alarmRow(state)];
  if (!due) return [spread(titleOf(state), clockOf(state)), heatRow(facts), alarm ?? statusRow(facts)];
  const { addition, amount } = due;
  const figures = `${degrees(state.temperature, unit)} ${clockOf(state)}`.trim();
  const name = state.paused ? 'Pause' : state.stage === 'hop-stand' ? 'Stand' : stageName(state.stage);
  const title = cut(name, COLUMNS - figures.length - 1 - markOf(state).length) + markOf(state);
  const roomy = fits(`${addition.name} ${amount}`);
  const setting = state.boiling ? `${settings.boil.power}%` : state.target === null ? '' : degrees(state.target, unit);
  const end = roomy ? setting : amount;
  return [
    spread(title, figures),
    additionRow(addition.name, roomy ? amount : ''),
    alarm ?? spread(fits(`Heat+Pump=OK ${end}`) ? 'Heat+Pump=OK' : 'H+P=OK', end),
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
  if (!info.outputs.includes('pump')) return { label: state.stage === 'boil' ? '' : 'Pause', hint: 'Hold it to pause' };
  const [plain, pausing] = settings.pump.kind === 'stirrer' ? ['Stir', 'StPus'] : ['Pmp', 'PmPus'];
  const inMash = ['strike', 'rest', 'mash-out', 'hop-stand', 'whirlpool'].includes(state.stage);
  return { label: inMash ? pausing : plain, send: ['pump/set', { on: !state.outputs.pump }] };
}

function stageKeys({ stage, paused, timer }: State): Keys {
  if (paused && stage !== 'boil') return { heat: { label: 'Exit', send: ['brew/resume'] }, pump: false };
  if (stage === 'delay') {
    return {
      heat: { label: 'Go', open: confirm('End the delay and start heating now?', ['brew/skip']) },
      pump: { label: 'Quit', open: quitPage },
    };
  }
  if (stage === 'chill' || stage === 'cool')
    return { heat: { label: 'Skip', hint: 'Hold Skip to skip' }, 'long heat': { send: ['brew/skip'] } };
  if (paused) return { heat: { label: 'Run', send: ['brew/resume'] } };
  if (timer?.state === 'overtime') return { heat: { label: 'STP', send: ['brew/skip'] } };
  if (stage === 'boil') return { heat: { label: 'Pause', send: ['brew/pause'] } };
  return { heat: { label: 'STP', hint: 'Hold STP for more' } };
}

export function brewScreen(facts: Facts): Screen {
  const { state } = facts;
  const due = dueAddition(state);
  return {
    rows: rowsOf(facts),
    keys: {
      ...adjustKeys(facts),
      pump: pumpKey(facts),
      'long heat': { open: stepMenu },
      'long pump': { send: [state.paused ? 'brew/resume' : 'brew/pause'] },
      'heat+pump': due !== null && { send: ['addition/ack', { id: due.addition.id }] },
      'up+pump': { open: moreMenu },
      ...stageKeys(state),
    },
  };
}
