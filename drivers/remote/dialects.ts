// How each kind of device is spoken to.
import { describePlace } from '../../service/config/places.js';
import type { RelayEntry } from '../../service/config/devices.js';
import type { ProbeEntry } from '../../service/config/probes.js';
import type { ProbeDialect, Publication, RelayDialect } from './dialect.js';
import { celsiusFrom, fieldOf, switchFrom } from './payloads.js';
import { tasmotaProbe } from './tasmota-probe.js';

/** A relay goes off by itself this long after the last "on". */
export const EXPIRY_MS = 2500;

/** A Shelly answers a call on the topic `<src>/rpc`. */
function shellyCalls(
  prefix: string,
  part: string,
): { replies: string; call(method: string, params: object): Publication } {
  const src = `${prefix}/kettled/${part}`;
  return {
    replies: `${src}/rpc`,
    call: (method, params) => [`${prefix}/rpc`, JSON.stringify({ id: 1, src, method, params })],
  };
}

function tasmotaRelay(topic: string, channel: number): Omit<RelayDialect, 'place'> {
  const tenths = EXPIRY_MS / 100;
  return {
    on: [[`cmnd/${topic}/POWER${channel}`, 'ON']],
    off: [[`cmnd/${topic}/POWER${channel}`, 'OFF']],
    ask: [`cmnd/${topic}/POWER${channel}`, ''],
    replies: `stat/${topic}/+`,
    readState: (text) =>
      switchFrom(fieldOf(text, `POWER${channel}`) ?? (channel === 1 ? fieldOf(text, 'POWER') : null)),
    reconnectMs: 120_000,
    arming: {
      // PowerOnState 5 would turn PulseTime upside down, and the default switches back on after a power cut.
      send: [
        [`cmnd/${topic}/PowerOnState`, '0'],
        [`cmnd/${topic}/PulseTime${channel}`, String(tenths)],
      ],
      read(text) {
        const set = fieldOf(text, `PulseTime${channel}.Set`);
        return set === undefined ? undefined : set === tenths;
      },
    },
  };
}

function shellyRelay(prefix: string, id: number): Omit<RelayDialect, 'place'> {
  const { replies, call } = shellyCalls(prefix, `switch${id}`);
  const ask = call('Switch.GetStatus', { id });
  return {
    on: [call('Switch.Set', { id, on: true, toggle_after: EXPIRY_MS / 1000 }), ask],
    off: [call('Switch.Set', { id, on: false }), ask],
    ask,
    replies,
    readState: (text) => switchFrom(fieldOf(text, 'result.output')),
  };
}

/** Null for a wired output. */
export function relayDialect(entry: RelayEntry): RelayDialect | null {
  const place = describePlace(entry);
  if (entry.tasmota) return { place, ...tasmotaRelay(entry.tasmota, entry.channel ?? 1) };
  if (entry.shelly) return { place, ...shellyRelay(entry.shelly, entry.channel ?? 0) };
  // Not the topics of an ordinary ESPHome switch: only firmware with the expiry of examples/devices listens here.
  const base = entry.esphome && `${entry.esphome}/kettled/${entry.entity}`;
  const [command, replies] = base ? [`${base}/command`, `${base}/state`] : [entry.mqtt, entry.state];
  if (!command || !replies) return null;
  return {
    place,
    on: [[command, entry.on ?? 'ON']],
    off: [[command, entry.off ?? 'OFF']],
    ask: base ? [command, 'STATE'] : undefined,
    replies,
    readState: (text) => switchFrom(fieldOf(text, entry.field), entry.on, entry.off),
  };
}

/** Null for a wired probe. Tasmota and Shelly are asked, because by themselves they report too seldom. */
export function probeDialect(entry: ProbeEntry): ProbeDialect | null {
  if (entry.tasmota) return tasmotaProbe(entry.tasmota, entry.sensor ?? 'DS18B20');
  if (entry.shelly) {
    const id = entry.channel ?? 100;
    const { replies, call } = shellyCalls(entry.shelly, `temperature${id}`);
    return {
      poll: call('Temperature.GetStatus', { id }),
      replies,
      read: (text) => celsiusFrom(fieldOf(text, 'result.tC'), 'C'),
    };
  }
  const replies = entry.esphome ? `${entry.esphome}/sensor/${entry.entity}/state` : entry.mqtt;
  return replies ? { replies, read: (text) => celsiusFrom(fieldOf(text, entry.field), entry.unit) } : null;
}
