// Where an entry of the config is, physically.
import { hex } from '../core/units/plain.js';
import { DEFAULT_BUS } from './devices.js';
import type { RelayEntry } from './devices.js';
import type { ProbeEntry } from './probes.js';

/** The address says which chip it is, so the three keys mean the same. */
export const oneWireAddress = (entry: ProbeEntry): string | undefined =>
  entry.ds18b20 ?? entry.ds18s20 ?? entry.max31850;

/** The physical thing that an entry stands for, in words. Two entries with the same words clash. */
export function describePlace(entry: Partial<RelayEntry & ProbeEntry>, isProbe = false): string {
  if (entry.gpio !== undefined) return `GPIO ${entry.gpio}`;
  if (entry.pcf8574 !== undefined) {
    return `pin ${entry.pin} of the PCF8574 at ${hex(entry.pcf8574)} on bus ${entry.bus ?? DEFAULT_BUS}`;
  }
  if (oneWireAddress(entry)) return `the 1-Wire probe ${oneWireAddress(entry)}`;
  if (entry.iio) return `the IIO device ${entry.iio}`;
  if (entry.tasmota) {
    const part = isProbe ? `sensor ${entry.sensor ?? 'DS18B20'}` : `relay ${entry.channel ?? 1}`;
    return `${part} of the Tasmota device ${entry.tasmota}`;
  }
  if (entry.shelly) {
    const part = isProbe ? `sensor ${entry.channel ?? 100}` : `switch ${entry.channel ?? 0}`;
    return `${part} of the Shelly ${entry.shelly}`;
  }
  if (entry.esphome) return `${isProbe ? 'sensor' : 'switch'} ${entry.entity} of the ESPHome device ${entry.esphome}`;
  const part = isProbe ? entry.field : entry.on;
  return `the topic ${entry.mqtt}${part ? ` (${part})` : ''}`;
}
