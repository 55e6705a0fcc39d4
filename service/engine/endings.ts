// Activities that come to an end by themselves.
import { Manual } from '../core/brew/manual.js';
import type { Controller } from '../core/controller.js';
import { Tuning } from '../core/tuning.js';

type StoreSettings = (patch: Record<string, unknown>) => void;

export function becomeIdle(controller: Controller, text: string): void {
  controller.activity = null;
  controller.emit({ type: 'stage', stage: 'idle', text });
}

/** Hands back to manual mode once a tuning has ended, or an alarm has spoilt it. */
function finishTuning(controller: Controller, tuning: Tuning, store: StoreSettings): boolean {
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

/** Returns whether the activity has changed. */
export function endIfOver(controller: Controller, store: StoreSettings): boolean {
  const { activity } = controller;
  if (activity instanceof Tuning) return finishTuning(controller, activity, store);
  if (!(activity instanceof Manual && activity.over)) return false;
  becomeIdle(controller, 'The countdown has ended, and everything is off.');
  return true;
}
