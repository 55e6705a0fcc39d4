import { Refusal } from '../api/errors.js';
import type { Controller } from '../core/controller.js';
import type { Settings } from '../core/settings/schema.js';

/** Refuses a change of settings that what is running cannot follow. */
export function approveSettings({ settings, activity, brew, fitted }: Controller, next: Settings): void {
  const differs = (pick: (from: Settings) => unknown): boolean =>
    JSON.stringify(pick(next)) !== JSON.stringify(pick(settings));
  if (
    activity?.mode === 'autotune' &&
    differs(({ control, probes, power }) => [control, probes.offsets, probes.roles.manual.primary, power])
  ) {
    throw new Refusal(
      'wrong-state',
      'Changing the control, probe or power settings would spoil the autotune. Wait for it, or stop it.',
      'Send autotune/stop to stop it.',
    );
  }
  const unasked =
    fitted.sparge && brew?.session && brew.progress.spargeWater === null && !brew.runner.step.kind.mustAnswer;
  if (unasked && next.sparge.enabled && !settings.sparge.enabled) {
    throw new Refusal(
      'wrong-state',
      'sparge.enabled cannot be switched on in mid-brew, because nobody has confirmed that the sparge vessel holds water. Switch the sparge heater on instead, which asks.',
      'Send heater/set with {"heater":"sparge","on":true}.',
    );
  }
}
