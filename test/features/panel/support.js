// A controller with a panel, and a brewer who only reads the display and presses keys.
import { readFileSync } from 'node:fs';
import { KEYS } from '../../../dist/service/api/types.js';
import { panelFeature } from '../../../dist/service/features/panel/feature.js';
import { recipesFeature } from '../../../dist/service/features/recipes/feature.js';
import { Store } from '../../../dist/service/store/store.js';
import { startKettle } from '../../helpers/kettle.js';
import { scratchFolder } from '../../helpers/process.js';

export const labelsOf = (lines) => KEYS.map((_, index) => lines[3].slice(5 * index, 5 * index + 5).trim());

/** Options as for `startKettle`, `rigName` being its `rig`, and `recipes`: the example files to import. `nowMs` is the panel's real clock. */
export async function startPanel({ recipes, nowMs, rig = {}, rigName, ...options } = {}) {
  let edge;
  const withButtons = (service) => {
    Object.assign(service.rig, rig, { onButton: (listener) => (edge = listener) });
    return panelFeature(service, nowMs);
  };
  const store = recipes && (await Store.open(scratchFolder(), () => {}));
  const kettle = await startKettle({
    features: recipes ? [recipesFeature, withButtons] : [withButtons],
    config: { mqtt: { host: '192.168.1.20', port: 1883 } },
    store,
    rig: rigName,
    ...options,
  });
  for (const file of recipes ?? [])
    await kettle.ok('recipe/import', readFileSync(new URL(`../../../examples/recipes/${file}`, import.meta.url)));

  const panel = {
    kettle,
    edge: (key, down) => edge(key, down),
    get lines() {
      return kettle.engine.retained('panel').lines;
    },
    get text() {
      return panel.lines.join('\n');
    },
    press: (keys, long = false) => kettle.ok('panel/press', { keys: keys.split('+'), long }),
    hold: (keys) => panel.press(keys, true),
    /** Presses the keys with these labels in turn. */
    async choose(...labels) {
      for (const label of labels) {
        const key = KEYS[labelsOf(panel.lines).indexOf(label)];
        if (!key) throw new Error(`No key is labelled ${label}:\n${panel.text}`);
        await panel.press(key);
      }
    },
    /** Goes down a menu to each item in turn, and opens it. */
    async open(...items) {
      for (const item of items) {
        const isAt = () =>
          [`>${item}`, item].includes((panel.lines.find((line) => line[0] === '>') ?? panel.lines[1]).trim());
        for (let presses = 0; !isAt(); presses++) {
          if (presses > 30) throw new Error(`No item ${item}:\n${panel.text}`);
          await panel.choose('Down');
        }
        await panel.choose('OK');
      }
    },
    /** Readings are drawn once a real second, so this has them drawn now. */
    async wait(seconds) {
      kettle.step(seconds);
      await kettle.ok('buzzer/silence');
    },
    async waitFor(pattern) {
      for (let seconds = 0; !pattern.test(panel.text); seconds += 5) {
        if (seconds > 4 * 3600) throw new Error(`Never showed ${pattern}:\n${panel.text}`);
        kettle.step(5);
      }
    },
    async close() {
      await kettle.close();
      await store?.close();
    },
  };
  return panel;
}
