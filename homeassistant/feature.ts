import type { Feature, Service } from '../service/engine/service.js';
import { Announcer, withdrawStale } from './announcer.js';
import { homeAssistantCommands } from './commands.js';
import { Memory } from './memory.js';
import { Presenter } from './presenter.js';

export function homeAssistantFeature(service: Service): Feature {
  let remembered: Memory | undefined;
  let presenter: Presenter | undefined;
  let announcer: Announcer | undefined;
  const memory = (): Memory => (remembered ??= new Memory(service.store));

  return {
    commands: homeAssistantCommands(service, {
      choices: () => memory().choices,
      choose(choices) {
        memory().choose(choices);
        presenter?.show();
      },
    }),
    start() {
      const kept = memory();
      service.link.onConnect(() => withdrawStale(service, kept));
      if (!service.config.homeassistant.enabled) return;
      presenter = new Presenter(service, kept);
      announcer = new Announcer(service, kept);
    },
    close() {
      presenter?.close();
      announcer?.close();
    },
  };
}
