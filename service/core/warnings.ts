// What the brewer should know for as long as it lasts, though it switches nothing off.
import { Manual } from './brew/manual.js';
import type { Controller } from './controller.js';
import { leadDemand } from './rig/plan.js';
import { pathProbes, probesFor } from './rig/probes.js';

function pumpText({ lead, rig, plan }: Controller): string {
  const cause =
    rig.mash.ownTun && plan.focus.viaPath
      ? 'on this rig only the pump carries heat to the mash'
      : 'pump.requiredForHeat is set';
  return `The ${lead.vessel.words.heater} waits for the pump, because ${cause}. Switch the pump on, or check pump.stopTemperature.`;
}

/** The wort may still be heated, but the timer goes by grain that the heat does not reach. */
function stillBedText({ plan, rig, settings, fitted }: Controller): string | null {
  const goesByGrain = plan.focus.viaPath && plan.malt === 'in' && pathProbes(rig, settings).grain !== null;
  if (!goesByGrain || !fitted.pump || plan.pump || leadDemand(plan).kind === 'off') return null;
  return 'The pump is not running, and only the pump carries heat to the grain. Switch it on, or stir the mash.';
}

function fallbackText(controller: Controller): string | null {
  const { plan, rig, settings, safety } = controller;
  if (!plan.focus.viaPath) return null;
  const lost = probesFor(plan.focus, rig, settings)
    .slice(0, -1)
    .find((probe) => safety.isLost(probe));
  if (lost === undefined) return null;
  return `Probe "${lost}" gives no good reading, so the mash goes by "${controller.probeFor(plan.focus)}" until it does. The grain may be cooler than that reads. Check the plug and cable.`;
}

/** By id, null where there is nothing to say. */
export function warningsOf(controller: Controller): Record<string, string | null> {
  return {
    unattended: controller.safety.unattended,
    'second-look': controller.safety.secondLook,
    'power-limit': controller.safety.powerLimit,
    'pump-required': controller.waitsForPump ? pumpText(controller) : stillBedText(controller),
    'mash-probe-lost': fallbackText(controller),
    'off-target': controller.brew?.runner.approach.offTarget ?? null,
    volume: controller.brew?.volumeWarning ?? null,
    'countdown-too-long': controller.activity instanceof Manual ? controller.activity.countdownWarning : null,
    control: controller.lead.warning,
  };
}
