// The plan in the brewer's units, and the step that has been chosen from it.
import * as z from 'zod';
import { command } from '../../service/api/command.js';
import { Refusal } from '../../service/api/errors.js';
import { formatMinutes } from '../../service/core/units/duration.js';
import { formatTemperature } from '../../service/core/units/temperature.js';
import { choiceValue } from '../../service/core/units/values.js';
import { stepOption } from '../entities/plan.js';
import { PLAN_TOPIC } from '../names.js';
import { clip, fitted } from '../text.js';
import { run } from './page.js';
import type { Context, Page } from './page.js';

export function planPage({ service, fields }: Context): Page {
  function show(): void {
    const { steps } = service.plan();
    const { unit } = service.settings().display;
    const rows = steps.map(({ status, name, target, minutes }) => ({
      status,
      name: clip(name, 60),
      target: target === null ? '' : formatTemperature(target, unit),
      time: minutes === null || minutes < 1 ? '' : formatMinutes(minutes * 60),
    }));
    const now = rows.find(({ status }) => status === 'now')?.name ?? null;
    service.retain(PLAN_TOPIC, {
      now,
      steps: fitted(rows, (more) => ({ status: 'waiting' as const, name: more, target: '', time: '' })),
    });
    if (!steps.map(stepOption).includes(fields.text('step'))) fields.set({ step: null });
  }

  async function go(action: 'go' | 'start'): Promise<unknown> {
    const chosen = service.plan().steps.find((step, index) => stepOption(step, index) === fields.get('step'));
    if (!chosen) throw new Refusal('wrong-state', 'Choose a step of the plan first.');
    const data = await (action === 'go'
      ? run(service, 'brew/goto', { step: chosen.key })
      : run(service, 'brew/start', { from: chosen.key }));
    fields.set({ step: null });
    return data;
  }

  return {
    commands: [
      command({
        name: 'homeassistant/step',
        description: 'Takes the step that is chosen, and does `go` to it in a brew, or `start` a brew from it.',
        payload: '{"action"}',
        input: z.strictObject({ action: choiceValue(['go', 'start']) }),
        bare: 'action',
        run: ({ action }) => go(action),
      }),
    ],
    entries: { step: (text) => fields.set({ step: clip(text) }) },
    start() {
      service.events.on('retained', (name) => (name === 'plan' || name === 'settings') && show());
      show();
    },
  };
}
