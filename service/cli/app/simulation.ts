// The way into the simulated kettle, and the way out of it.
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { rootOf } from '../../../broker/topics.js';
import type { Feature, Service } from '../../engine/service.js';
import type { Format } from '../../store/store.js';
import { discoveryTopic } from '../../../homeassistant/names.js';

// The path is relative to the compiled file in dist/.
const SAMPLE = new URL('../../../../examples/recipes/pale-ale.xml', import.meta.url);
const GIVEN: Format<boolean> = { version: 1, parse: (data) => z.boolean().parse(data) };

/** The first start has something to brew. */
export function sampleRecipeFeature(service: Service): Feature {
  return {
    async start() {
      const given = service.store.file('app-sample', GIVEN);
      if (given.load()) return;
      const reply = await service.run('recipe/import', await readFile(SAMPLE));
      if (reply.status === 'error') return;
      await service.run('recipe/load', { name: (reply.data as { saved: string[] }).saved[0] });
      given.save(true);
    },
  };
}

/** Erases what the simulator left on the broker, which takes its device out of Home Assistant. */
export function withdrawSimulatorFeature({ link, config }: Service, id: string): Feature {
  return {
    start() {
      for (const filter of [discoveryTopic(config.homeassistant.prefix, id), `${rootOf({ id })}#`]) {
        link.subscribe(filter, ({ topic, retained }) => retained && link.publish(topic, '', { retain: true, qos: 1 }));
      }
    },
  };
}
