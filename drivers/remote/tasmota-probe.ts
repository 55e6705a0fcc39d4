// On an ESP8266, Tasmota reads a probe every 2 s and goes on giving its last value until five reads have failed. Nothing in
// the value shows that. Its debug log does, so that is asked for.
import { valueAt } from '../../service/config/walk.js';
import { GIVEN_UP } from '../../service/core/safety/inputs.js';
import { isObject } from '../../service/core/units/plain.js';
import type { ProbeDialect, Publication } from './dialect.js';
import { celsiusFrom, fieldOf } from './payloads.js';

const LOG_LINE = /^\d\d:/;
const MISSED = /^[\d:.-]+\S* SNS: (.+) missed (\d+)/;
/** Three reads are the 6 s after which a wired probe counts as lost. */
const MOST_MISSES = 3;
/** The next failed read would have been logged by now. */
const RECOVERED_MS = 3000;
/** A device that was silent for this long may have been reset or replaced. */
const AWAY_MS = 10_000;
const DEBUG_LOG = '3';

/** `sensor` is a name such as DS18B20-2, or an Id, which stays with the probe when another is unplugged. */
export function tasmotaProbe(topic: string, sensor: string): ProbeDialect {
  const isWanted = (label: unknown): boolean => String(label).toLowerCase() === sensor.toLowerCase();
  const find = (sensors: Record<string, unknown>): [string, unknown] | undefined =>
    Object.entries(sensors).find(([name, values]) => isWanted(name) || isWanted(valueAt(values, ['Id'])));
  const read = (text: string): number | undefined => {
    const sensors = fieldOf(text, 'StatusSNS');
    return isObject(sensors) ? celsiusFrom(valueAt(find(sensors)?.[1], ['Temperature']), sensors.TempUnit) : undefined;
  };

  function follow(now: () => number, send: (message: Publication) => void): ProbeDialect['read'] {
    /** What the device calls the sensor, while it lists it. */
    let name: string | undefined;
    /** An ESP32 reads afresh for each answer, and leaves the sensor out of one for a single bad CRC. */
    let repeats = true;
    let [heardAt, failingAt] = [-Infinity, -Infinity];
    return (text) => {
      const [, missed, count] = MISSED.exec(text) ?? [];
      if (repeats && name !== undefined && missed === name && Number(count) >= MOST_MISSES) {
        failingAt = now();
        return GIVEN_UP;
      }
      const sensors = fieldOf(text, 'StatusSNS');
      if (!isObject(sensors)) {
        const hardware = fieldOf(text, 'StatusFWR.Hardware');
        if (typeof hardware !== 'string') return undefined;
        repeats = !hardware.startsWith('ESP32');
        if (repeats) send([`cmnd/${topic}/MqttLog`, DEBUG_LOG]);
        return undefined;
      }
      const wasAway = now() - heardAt >= AWAY_MS;
      heardAt = now();
      if (wasAway) send([`cmnd/${topic}/Status`, '2']);
      const wasListed = name !== undefined;
      [name] = find(sensors) ?? [];
      if (name === undefined) return repeats && wasListed ? GIVEN_UP : undefined;
      return now() - failingAt < RECOVERED_MS ? undefined : read(text);
    };
  }

  return { poll: [`cmnd/${topic}/Status`, '10'], replies: `stat/${topic}/+`, chatter: LOG_LINE, read, follow };
}
