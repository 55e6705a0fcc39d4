import * as z from 'zod';
import { command } from '../service/api/command.js';
import type { Command } from '../service/api/command.js';
import { Refusal, messageOf, quote } from '../service/api/errors.js';
import type { Feature, Service } from '../service/engine/service.js';
import { Announcer, withdrawStale } from './announcer.js';
import { meterEnergy } from './energy.js';
import { Fields } from './fields.js';
import { Memory } from './memory.js';
import { calculatorsPage } from './pages/calculators.js';
import { controlsPage } from './pages/controls.js';
import { logsPage } from './pages/logs.js';
import type { Context, Page } from './pages/page.js';
import { planPage } from './pages/plan.js';
import { recipesPage } from './pages/recipes.js';
import { schedulePage } from './pages/schedule.js';
import { Presenter } from './presenter.js';

function enterCommand(pages: Page[]): Command {
  const entries = new Map(pages.flatMap(({ entries = {} }) => Object.entries(entries)));
  const enter = (field: string, text: string): unknown => {
    const take = entries.get(field);
    if (take) return take(text);
    throw new Refusal('not-found', `There is no field ${quote(field)}. Try one of: ${[...entries.keys()].join(', ')}.`);
  };
  return command({
    name: 'homeassistant/enter',
    description:
      "Takes what was typed or chosen in one of the dashboard's fields, also as `homeassistant/enter/<field>`.",
    payload: '{"field", "text"}',
    input: z.strictObject({ field: z.string(), text: z.string() }),
    run: ({ field, text }) => enter(field, text),
    runAt: enter,
  });
}

export function homeAssistantFeature(service: Service): Feature {
  let remembered: Memory | undefined;
  let presenter: Presenter | undefined;
  let announcer: Announcer | undefined;
  let storeEnergy: (() => void) | undefined;
  const context: Context = {
    service,
    fields: new Fields(service),
    memory: () => (remembered ??= new Memory(service.store)),
    tell: (text) => presenter?.tell(text),
    background: (work) => void work.catch((error: unknown) => service.log.warn(`Home Assistant: ${messageOf(error)}`)),
  };
  const show = (): void => {
    presenter?.show();
    context.fields.show();
  };
  const pages = [
    controlsPage(context, show),
    ...[planPage, schedulePage, recipesPage, calculatorsPage, logsPage].map((page) => page(context)),
  ];

  return {
    commands: [...pages.flatMap(({ commands = [] }) => commands), enterCommand(pages)],
    start() {
      const memory = context.memory();
      service.link.onConnect(() => withdrawStale(service, memory));
      if (!service.config.homeassistant.enabled) return;
      presenter = new Presenter(service, memory);
      announcer = new Announcer(service, memory);
      storeEnergy = meterEnergy(service, memory, () => presenter?.soon());
      for (const page of pages) page.start?.();
      context.fields.start(memory);
    },
    close() {
      for (const part of [presenter, announcer, context.fields]) part?.close();
      storeEnergy?.();
    },
  };
}
