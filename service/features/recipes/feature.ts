import type { Feature, Service } from '../../engine/service.js';
import type { Synced } from './brewfather/merge.js';
import type { BrewfatherSync } from './brewfather/sync.js';
import { recipeCommands } from './commands.js';
import { RecipeDesk } from './desk.js';
import { WatchedFolder } from './watch.js';

export function recipesFeature(service: Service): Feature {
  let opened: RecipeDesk | undefined;
  let watched: WatchedFolder | undefined;
  const desk = (): RecipeDesk => (opened ??= new RecipeDesk(service));
  let brewfather: Promise<BrewfatherSync> | undefined;
  const sync = async (): Promise<Synced> => {
    brewfather ??= import('./brewfather/sync.js').then(({ BrewfatherSync }) => new BrewfatherSync(service, desk()));
    return (await brewfather).run();
  };

  return {
    commands: recipeCommands(desk, sync),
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
      await (await brewfather)?.close();
      await watched?.close();
      await opened?.inTurn(() => undefined);
    },
  };
}
