// Stand-ins for what is on the other end of the wire.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc8 } from '../../dist/drivers/one-wire/scratchpad.js';
import { openExpander } from '../../dist/drivers/pins/pcf8574.js';
import { loadSections } from '../../dist/service/config/load.js';
import { scratchFolder } from '../helpers/process.js';

export function configFile(text) {
  const file = join(scratchFolder(), 'kettled.yaml');
  writeFileSync(file, text);
  return file;
}

export const configOf = (text) => loadSections({ config: configFile(text) }, undefined, {});

/** What w1_slave prints for these eight bytes. */
export function w1Text(bytes, verdict = 'YES') {
  const hex = (byte) => byte.toString(16).padStart(2, '0');
  const line = [...bytes, crc8(bytes)].map(hex).join(' ');
  return `${line} : crc=${hex(crc8(bytes))} ${verdict}\n${line} t=0\n`;
}

export function scratchpad(celsius, { clone = false, config = 0x7f } = {}) {
  const raw = Math.round(celsius * 16);
  return w1Text([raw & 0xff, (raw >> 8) & 0xff, 0x4b, 0x46, config, 0xff, clone ? 0x0c : 0x10 - (raw & 0xf), 0x10]);
}

/** A folder laid out as /sys/bus/w1/devices is. */
export function pretendBus(probes = {}, { bulk = true } = {}) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'w1_bus_master1'));
  if (bulk) writeFileSync(join(folder, 'w1_bus_master1/therm_bulk_read'), '');
  const set = (address, reading) => {
    mkdirSync(join(folder, address), { recursive: true });
    writeFileSync(join(folder, address, 'w1_slave'), typeof reading === 'number' ? scratchpad(reading) : reading);
  };
  for (const [address, reading] of Object.entries(probes)) set(address, reading);
  return { folder, set };
}

/** The real PCF8574 driver, over a chip whose latch is a file: it outlives every process, as the real one does. */
export const openFileExpander = (folder) => (plan) =>
  openExpander(plan, async () => ({
    async i2cWrite(_address, _length, [byte]) {
      writeFileSync(join(folder, `${process.pid}`), String(byte));
      renameSync(join(folder, `${process.pid}`), join(folder, 'latch'));
    },
    async i2cRead() {
      const [latch, grounded] = ['latch', 'grounded'].map((name) => Number(readFileSync(join(folder, name), 'utf8')));
      return { buffer: Buffer.of(latch & ~grounded) };
    },
    close: async () => {},
  }));

/** Each takes a message and returns the device's answers. `relay` has `on`, and `set(on, expiresInMs)`. */
export const FIRMWARE = {
  tasmota(relay, { celsius = 20, pulseTime = 0, hasPulseTime = true } = {}) {
    return (topic, text) => {
      const [, command] = /^cmnd\/urn\/(.+)/.exec(topic) ?? [];
      const answer = (result, name = 'RESULT') => [[`stat/urn/${name}`, JSON.stringify(result)]];
      if (command === 'Status') {
        return answer(
          { StatusSNS: { DS18B20: { Id: '0316A2791AFF', Temperature: celsius }, TempUnit: 'C' } },
          'STATUS10',
        );
      }
      if (command === 'PulseTime1' && hasPulseTime)
        return answer({ PulseTime1: { Set: (pulseTime = Number(text)), Remaining: 0 } });
      if (command !== 'POWER1') return command ? answer({ Command: 'Unknown' }) : [];
      if (text) relay.set(text === 'ON', pulseTime * 100 || Infinity);
      const power = relay.on ? 'ON' : 'OFF';
      return [...answer({ POWER: power }), ['stat/urn/POWER', power]];
    };
  },
  shelly: (relay) => (topic, text) => {
    if (topic !== 'plus1/rpc') return [];
    const { id, src, method, params } = JSON.parse(text);
    const result = method === 'Switch.Set' ? { was_on: relay.on } : { id: params.id, output: relay.on };
    if (method === 'Switch.Set') relay.set(params.on, (params.toggle_after ?? Infinity) * 1000);
    return [[`${src}/rpc`, JSON.stringify({ id, src: 'plus1', dst: src, result })]];
  },
  esphome: (relay) => (topic, text) => {
    if (topic !== 'kettle/kettled/heater/command') return [];
    if (text === 'ON' || text === 'OFF') relay.set(text === 'ON', 2500);
    return [['kettle/kettled/heater/state', relay.on ? 'ON' : 'OFF']];
  },
};

export function pretendRelay(now) {
  let until = -Infinity;
  return {
    stuck: null,
    get on() {
      return this.stuck ?? now() < until;
    },
    set: (on, expiresInMs) => (until = on ? now() + expiresInMs : -Infinity),
  };
}

export async function until(test) {
  for (let tries = 0; !(await test()); tries++) {
    if (tries > 3000) throw new Error(`It never came true: ${test}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
