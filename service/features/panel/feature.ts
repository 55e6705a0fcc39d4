import * as z from 'zod';
import type { Display } from '../../../drivers/lcd/display.js';
import { command } from '../../api/command.js';
import type { Feature, Service } from '../../engine/service.js';
import { KEYS } from '../../api/types.js';
import { choiceValue, switchValue } from '../../core/units/values.js';
import { Keypad } from './keypad.js';
import { Operator } from './operator.js';

const KEYS_WANTED =
  'must be a list of one key, or of different keys that are pressed together, such as ["heat","pump"]';

const keys = z.preprocess(
  (value) => (typeof value === 'string' ? value.split('+') : value),
  z
    .array(choiceValue(KEYS), { error: KEYS_WANTED })
    .refine((list) => list.length > 0 && new Set(list).size === list.length, { error: KEYS_WANTED }),
);

/** Keys are timed in real time, whatever the simulator's speed. */
export function panelFeature(service: Service, nowMs = (): number => performance.now()): Feature {
  let display: Display | undefined;
  const operator = new Operator(service, (lines) => display?.show(lines), nowMs);
  const keypad = new Keypad((press) => operator.pressButton(press), nowMs);

  return {
    commands: [
      command({
        name: 'panel/press',
        description:
          'Presses a key of the panel (`up`, `down`, `heat`, `pump`), or several together. Replies with the `lines` that then show.',
        payload: '{"keys", "long"?}',
        bare: 'keys',
        input: z.strictObject({ keys, long: switchValue.default(false) }),
        run: (press) => operator.press(press),
      }),
    ],
    async start() {
      const { lcd } = service.config.panel;
      if (lcd) {
        const { Display } = await import('../../../drivers/lcd/display.js');
        display = new Display(lcd, (text) => service.warn('lcd', text));
      }
      operator.start();
      service.rig.onButton((key, down) => keypad.edge(key, down));
    },
    async close() {
      keypad.close();
      operator.close();
      await display?.close();
    },
  };
}
