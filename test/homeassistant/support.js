import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { homeAssistantFeature } from '../../dist/homeassistant/feature.js';
import { logbookFeature } from '../../dist/service/features/logbook/feature.js';
import { recipesFeature } from '../../dist/service/features/recipes/feature.js';
import { Store } from '../../dist/service/store/store.js';
import { PALE_ALE, fakeLink, startKettle } from '../helpers/kettle.js';
import { scratchFolder } from '../helpers/process.js';

export const DISCOVERY = 'homeassistant/device/brewery/config';

/** A connected kettle with the Home Assistant feature. */
export async function announcedKettle(t, options = {}) {
  const link = fakeLink();
  link.connected = false;
  const kettle = await startKettle({ ...options, link, features: [...(options.features ?? []), homeAssistantFeature] });
  t.teardown(() => kettle.close());
  link.setConnected(true);
  await turn();
  const sent = (topic) => link.published.filter((message) => message.topic === topic);
  const discovery = async (topic = DISCOVERY) => (await turn(), JSON.parse(sent(topic).at(-1).payload));
  return Object.assign(kettle, {
    sent,
    discovery,
    components: async () => (await discovery()).cmps,
    view: () => kettle.engine.retained('homeassistant'),
    fields: () => kettle.engine.retained('homeassistant/fields'),
    /** Sends what typing into that field, or choosing from that list, sends. */
    async enter(key, value) {
      const { command_topic } = (await discovery()).cmps[key];
      return kettle.send(command_topic.split('/cmd/')[1], Buffer.from(JSON.stringify(value)));
    },
    /** Resolves with a retained document once it passes the test. */
    async shown(name, isReady) {
      const { engine } = kettle;
      while (!engine.retained(name) || !isReady(engine.retained(name))) await once(engine.events, 'retained');
      return engine.retained(name);
    },
    /** Sends what pressing that button sends. */
    async press(key) {
      const { command_topic, payload_press } = (await discovery()).cmps[key];
      return kettle.send(command_topic.split('/cmd/')[1], Buffer.from(payload_press));
    },
  });
}

/** The same with recipes and a logbook, in a folder. */
export async function fullKettle(t, options) {
  const store = await Store.open(scratchFolder(), () => {});
  return announcedKettle(t, { store, schedule: PALE_ALE, features: [recipesFeature, logbookFeature], ...options });
}
