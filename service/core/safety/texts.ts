import type { AlarmId, Output } from '../../api/types.js';
import type { VesselDescription } from '../rig/description.js';
import { formatMinutes } from '../units/duration.js';
import { formatTemperature, type Unit } from '../units/temperature.js';
import { WARNING_MINUTES } from './attendance.js';
import type { Allowance } from './attendance.js';
import type { PathReading } from './path.js';
import type { HeaterFault } from './vessel.js';

// Each alarm says what happened, what was switched off and what to check.

/** Another vessel may still be heated, and "off" is kept for when none is. */
const heatOff = ({ words }: VesselDescription): string => `The ${words.heater} is stopped`;
const ALL_HEAT_OFF = 'All heat is off';
/** A main vessel that is too hot or dry opens the contactor, which feeds every heater. */
const cutOff = (vessel: VesselDescription): string => (vessel.rank === 'main' ? ALL_HEAT_OFF : heatOff(vessel));
const THEN_CLEAR = 'then clear the alarm.';

export const LOW_WATER = `The float switch shows too little water. All heat and the pump are off. Check the level and for leaks, ${THEN_CLEAR}`;
export const STOP_BUTTON = `The stop button was pressed. All heat and the pump are off. Check that it is safe to go on, release the button, ${THEN_CLEAR}`;

export function probeLost(vessel: VesselDescription, probe: string | null): string {
  if (probe === null) {
    return `The ${vessel.words.contents} has no probe. ${heatOff(vessel)}. Check that one is connected and named in the settings.`;
  }
  return `Probe "${probe}" gives no good reading. ${heatOff(vessel)} until it does. Check its plug and cable.`;
}

export function heaterFault(fault: HeaterFault, vessel: VesselDescription, reading: number, unit: Unit): string {
  const now = formatTemperature(reading, unit);
  switch (fault) {
    case 'no-rise':
      return `The ${vessel.words.contents} reads ${now} and is not rising after minutes of heat. ${heatOff(vessel)}. Check that the probe is in the liquid and that the element has power, ${THEN_CLEAR} The liquid may be far hotter than it reads.`;
    case 'dry-fire':
      return `The ${vessel.words.contents} reads ${now} and has been heating far too fast: the element may be dry. ${cutOff(vessel)}. Let it cool, check that it is covered, ${THEN_CLEAR}`;
    case 'no-flow':
      return `The ${vessel.words.contents} shot up to ${now} and stayed hot with the pump on: no wort is flowing past the element. ${cutOff(vessel)}. Look for a stuck mash, a closed valve, a kinked hose or air in the pump, ${THEN_CLEAR}`;
    case 'stuck-relay':
      return `The ${vessel.words.contents} is at ${now} and keeps rising with no heat asked of it: a relay may be stuck on. Unplug the heater now. ${ALL_HEAT_OFF} and the master contactor, if fitted, is open. Check the relay, ${THEN_CLEAR}`;
  }
}

const SUSPICIONS: Record<HeaterFault, string> = {
  'no-rise': 'is not rising under heat, which cold water can explain, or a dead element or a probe in the air',
  'dry-fire': 'moved very fast, which hot liquid poured in can explain, or a dry element',
  'no-flow': 'moved very fast, which a change in the flow can explain, or a blocked one',
  'stuck-relay': 'rose with no heat asked of it, which hot liquid can explain, or a stuck relay',
};

export function secondLook(fault: HeaterFault, { words }: VesselDescription): string {
  return `The ${words.contents} ${SUSPICIONS[fault]}. The ${words.heater} is stopped for a few minutes to tell which, and comes back by itself if all is well.`;
}

export function limitTooLow({ words }: VesselDescription, share: number): string {
  return `With its power limited to ${Math.round(100 * share)} %, the ${words.contents} has gained next to nothing in a quarter of an hour. Raise the limit, put the lid on or lower the target, and check that the element has power.`;
}

export function notFollowing(vessel: VesselDescription, source: number, stray: PathReading, unit: Unit): string {
  return `Probe "${stray.probe}" reads ${formatTemperature(stray.reading, unit)} and does not follow the ${vessel.words.contents}, which is at ${formatTemperature(source, unit)}. ${heatOff(vessel)}. Check that the wort is flowing and that the probe is in it, ${THEN_CLEAR} The mash may be hotter than it reads.`;
}

export const UNREGULATED = ' This heater is not regulated: set sparge.controlled to hold sparge.temperature.';

export function overTemperature(vessel: VesselDescription, reading: number, unit: Unit): string {
  return `The ${vessel.words.contents} reached ${formatTemperature(reading, unit)}, above its limit of ${formatTemperature(vessel.ceiling, unit)}. ${cutOff(vessel)}. Check the level and the relay, let it cool, ${THEN_CLEAR}`;
}

export function unattendedSoon(open: boolean): string {
  return `Nobody has been at the controls for a while, so ${open ? 'the boil' : 'heat and pump'} will be stopped within ${WARNING_MINUTES} minutes. To go on, press any key or silence the buzzer.`;
}

export function unattendedTimeout(limit: Allowance['limit'], minutes: number): string {
  const what = {
    manualHeatMinutes: 'Manual mode',
    unattendedMinutes: 'The heat or pump',
    openBoilMinutes: 'Wort at or near the boil',
  };
  return `${what[limit]} was left on for ${formatMinutes(60 * minutes)} with nobody at the controls and no timer to end it (limits.${limit}). All heat and the pump are off. Check the water level, ${THEN_CLEAR}`;
}

export function blindTimeout(vessel: VesselDescription, minutes: number): string {
  return `The ${vessel.words.heater} has been on for ${formatMinutes(60 * minutes)} with no live reading to watch it. ${heatOff(vessel)}. Check the water's level and temperature, ${THEN_CLEAR}`;
}

export function outputFault(faults: readonly { outputs: readonly Output[]; text: string }[]): string {
  const causes = faults.map(({ text }) => (/[.!?]$/.test(text) ? text : `${text}.`)).join(' ');
  const outputs = [...new Set(faults.flatMap((fault) => fault.outputs))].join(', ');
  return `${causes} Not used until this is put right: ${outputs}. Check at the kettle that they draw no power.`;
}

/** Why an alarm cannot be cleared yet. */
export const STILL: Record<Exclude<AlarmId, 'no-rise' | 'heat-timeout'>, string> = {
  'probe-lost': 'the probe still gives no good reading. Check its plug and cable',
  'dry-fire': 'the reading is still rising fast. Let it cool',
  'stuck-relay': 'the reading is still rising. Unplug the heater and wait a few minutes',
  'over-temperature': 'the reading is still above the limit. Let it cool',
  'low-water': 'the float switch is still open. Add water',
  'stop-button': 'the stop button is still pressed. Release it',
  'output-fault': 'the output still does not follow commands. Check its power and connection',
};
