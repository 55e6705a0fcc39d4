import { KEYS } from '../../service/api/types.js';
import { DEFAULT_BUS } from '../../service/config/devices.js';
import type { PinEntry } from '../../service/config/devices.js';
import type { Config } from '../../service/config/schema.js';
import type { BankPlan, Pin } from './bank.js';

/** Groups the wired outputs and inputs by chip. */
export function planBanks(config: Pick<Config, 'outputs' | 'inputs' | 'gpio'>): BankPlan[] {
  const plans = new Map<string, BankPlan>();
  for (const side of ['outputs', 'inputs'] as const) {
    for (const [name, entry] of Object.entries(config[side]) as [string, PinEntry & Pick<Pin, 'pull'>][]) {
      const { pcf8574: address, bus = DEFAULT_BUS, inverted = false } = entry;
      const line = entry.gpio ?? entry.pin;
      if (line === undefined) continue;
      const id = address === undefined ? 'gpio' : `${bus}/${address}`;
      const plan: BankPlan = plans.get(id) ?? {
        ...(address === undefined ? { kind: 'gpio', chip: config.gpio.chip } : { kind: 'pcf8574', bus, address }),
        outputs: [],
        inputs: [],
      };
      plans.set(id, plan);
      // A key closes to ground when pressed. The float switch and the stop button open, so that a cut wire trips them.
      const isKey = side === 'inputs' && KEYS.some((key) => key === name);
      // An output keeps its pull when the kernel lets go of it, and that pull is then all that holds the relay off.
      const pull = side === 'inputs' ? (entry.pull ?? 'up') : inverted ? 'up' : 'down';
      plan[side].push({ key: `${side}.${name}`, name, line, activeLow: isKey !== inverted, pull });
    }
  }
  return [...plans.values()];
}
