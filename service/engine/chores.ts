// What follows from a turn of the loop, for the parts that need the time of day or the stored settings.
import type { Clock } from './service.js';
import type { Settings } from '../core/settings/schema.js';
import type { Controller } from '../core/controller.js';
import type { StoredSession } from './formats.js';
import type { Tuning } from '../core/tuning.js';

/** The last save is no later than the cut, so the time since it is the longest that the outage can have been. */
export function outageIsShort({ savedAtMs, timeKnown }: StoredSession, clock: Clock, { brew }: Settings): boolean {
  const outageMs = clock.wallMs() - savedAtMs;
  return timeKnown && clock.wallKnown() && outageMs >= 0 && outageMs < brew.autoResumeMinutes * 60_000;
}

/** Hands back to manual mode once a tuning has ended, or an alarm has spoilt it. */
export function finishTuning(
  controller: Controller,
  tuning: Tuning,
  store: (patch: Record<string, unknown>) => void,
): boolean {
  const outcome = controller.heatAllowed ? tuning.outcome : { failure: 'An alarm stopped the heat.' };
  if (!outcome) return false;
  controller.activity = tuning.manual;
  controller.noteNewStep();
  if ('gains' in outcome) {
    const { kp, ki, kd } = outcome.gains;
    store({ [`control.pid.${tuning.elements}`]: outcome.gains });
    const unused = controller.settings.control.method === 'pid' ? '' : ' They apply when control.method is pid.';
    controller.emit({
      type: 'autotune',
      result: 'stored',
      text: `Autotune stored kP ${kp}, kI ${ki}, kD ${kd} for ${tuning.elements}.${unused}`,
    });
  } else {
    controller.emit({
      type: 'autotune',
      result: 'failed',
      text: `Autotune failed, and the old gains are kept. ${outcome.failure}`,
    });
  }
  controller.buzzer.start('timer');
  controller.emit({ type: 'stage', stage: 'manual', text: 'Manual mode.' });
  return true;
}
