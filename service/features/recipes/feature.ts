import type { Feature, Service } from '../../engine/service.js';
import { recipeCommands } from './commands.js';
import { RecipeDesk } from './desk.js';
import { WatchedFolder } from './watch.js';

export function recipesFeature(service: Service): Feature {
  let opened: RecipeDesk | undefined;
  let watched: WatchedFolder | undefined;
  const desk = (): RecipeDesk => (opened ??= new RecipeDesk(service));

  return {
    commands: recipeCommands(desk),
    start() {
      desk().followOptions();
      service.events.on('settings', () => desk().followOptions());
      // Options that changed during a brew apply to the next.
      let brewing = service.phase().mode === 'auto';
      service.events.on('state', ({ mode }) => {
        const ended = brewing && mode !== 'auto';
        brewing = mode === 'auto';
        if (ended) desk().followOptions();
      });
      const { watch } = service.config.recipes;
      if (watch === null) return;
      watched = new WatchedFolder(service, watch);
      watched.start();
    },
    async close() {
      await watched?.close();
      await opened?.inTurn(() => undefined);
    },
  };
}
