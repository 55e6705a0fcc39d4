// A meter for all that the heaters use, from their rated watts and the time that they are on.
import { HEATERS } from '../service/api/types.js';
import { round } from '../service/core/units/temperature.js';
import type { Service } from '../service/engine/service.js';
import type { Memory } from './memory.js';

/** Only a stored total is shown, because Home Assistant takes one that falls for a new meter. */
const STORED_EVERY_KWH = 0.1;
const JOULES_PER_KWH = 3.6e6;

/** Returns what stores the rest. */
export function meterEnergy(service: Service, memory: Memory, onChange: () => void): () => void {
  const { watts } = service.info();
  let unstored = 0;
  const store = (): void => {
    if (unstored === 0) return;
    memory.change({ kwh: round(memory.kwh + unstored, 4) }, true);
    unstored = 0;
    onChange();
  };
  service.events.on('tick', (onSeconds) => {
    for (const heater of HEATERS) unstored += (onSeconds[heater] * (watts[heater] ?? 0)) / JOULES_PER_KWH;
    if (unstored >= STORED_EVERY_KWH) store();
  });
  service.events.on('state', ({ mode }) => mode === 'idle' && store());
  return store;
}
