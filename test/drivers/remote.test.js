import { spawn } from 'node:child_process';
import { once } from 'node:events';
import mqtt from 'mqtt';
import t from 'tap';
import { RemoteDevices } from '../../dist/drivers/remote/devices.js';
import { connectClient } from '../../dist/service/cli/client.js';
import { ProbeCheck } from '../../dist/service/core/safety/probe.js';
import { fakeLink } from '../helpers/kettle.js';
import { CLI, cli, startService } from '../helpers/process.js';
import { FIRMWARE, configFile, configOf, pretendRelay, until } from './pretend.js';

const ENTRIES = { tasmota: 'tasmota: urn', shelly: 'shelly: plus1', esphome: 'esphome: kettle, entity: heater' };

/** One relay on a fake clock, behind a network with `net.lagMs` each way. */
function bench(kind, options) {
  let [now, flying] = [0, []];
  const link = fakeLink();
  const net = { lagMs: 0, isUp: true };
  const device = pretendRelay(() => now);
  const firmware = FIRMWARE[kind](device, options);
  const config = configOf(`outputs: { primary: { ${ENTRIES[kind]} } }`);
  const devices = new RemoteDevices(config, link, () => now, { changed() {} });
  const relay = devices.relays.get('primary');
  const fly = (land) => net.isUp && flying.push({ at: now + net.lagMs, land });
  /** `on` is what the controller asks twice a second; with undefined it has hung. */
  function pass(ms, on, each = () => {}) {
    for (let gone = 0; gone < ms; gone += 100, now += 100) {
      if (on !== undefined && gone % 500 === 0) relay.drive(on);
      devices.tick();
      for (const { topic, payload, retain } of link.published.splice(0)) {
        if (retain) throw new Error(`${topic} was retained`);
        fly(() => firmware(topic, payload).forEach((answer) => fly(() => link.deliver(...answer))));
      }
      while (flying[0]?.at <= now) flying.shift().land();
      each();
    }
  }
  return { link, net, device, relay, pass };
}

for (const kind of Object.keys(ENTRIES)) {
  t.test(`a ${kind} relay follows, and goes off by itself within 3 s of a hang`, async (t) => {
    const { device, relay, pass } = bench(kind);
    device.set(true, Infinity);
    t.ok(relay.mayBeOn, 'unknown counts as on');
    pass(1000, false);
    t.same([device.on, relay.mayBeOn], [false, false], 'one left on is switched off at the start');
    let gaps = 0;
    pass(20_100, true, () => (gaps += !device.on));
    t.same([gaps, relay.mayBeOn, relay.fault], [0, true, null]);
    pass(2500, undefined);
    t.notOk(device.on);
  });

  t.test(`a ${kind} relay on a slow network never passes for off while it is on`, async (t) => {
    const { net, device, relay, pass } = bench(kind);
    pass(1000, false);
    net.lagMs = 700;
    let lies = 0;
    for (const [on, off] of [
      [100, 100],
      [100, 3000],
      [500, 900],
      [100, 1300],
      [3000, 500],
      [200, 200],
      [100, 5000],
    ]) {
      pass(on, true);
      pass(off, false, () => (lies += device.on && !relay.mayBeOn));
    }
    t.same([lies, relay.mayBeOn, relay.fault], [0, false, null]);
  });

  t.test(`a ${kind} plug that vanishes counts as off once its lease has run out, and can come back`, async (t) => {
    for (const onMs of [0, 100, 3000]) {
      for (const stillWantedMs of [0, 2000, 6000]) {
        const { net, device, relay, pass } = bench(kind);
        pass(10_000, false);
        net.lagMs = 700;
        pass(onMs, true);
        net.isUp = false;
        pass(stillWantedMs, true);
        let lies = 0;
        pass(6000, false, () => (lies += device.on && !relay.mayBeOn));
        t.match([lies, relay.mayBeOn, relay.fault], [0, false, /does not answer/]);
        net.isUp = true;
        pass(3000, false);
        pass(2000, true);
        t.same([device.on, relay.fault], [true, null]);
      }
    }
  });

  t.test(`a ${kind} relay that did not expire is not taken for off when it goes silent`, async (t) => {
    const { link, net, device, relay, pass } = bench(kind);
    pass(1000, false);
    pass(2000, true);
    device.stuck = true;
    let lies = 0;
    const count = () => (lies += !relay.mayBeOn);
    pass(4500, false, count);
    net.isUp = false;
    pass(60_000, false, count);
    link.setConnected(false);
    pass(60_000, false, count);
    t.match([lies, relay.fault], [0, /stuck on when it last answered.*restarted/]);
    [device.stuck, net.isUp] = [null, true];
    link.setConnected(true);
    pass(1000, false);
    t.same([relay.mayBeOn, relay.fault], [false, null]);
  });
}

t.test('a plug that comes back switched on counts as on again, until it obeys', async (t) => {
  const { link, net, relay, pass } = bench('tasmota');
  net.isUp = false;
  pass(70_000, false);
  t.notOk(relay.mayBeOn);
  link.deliver('stat/urn/RESULT', '{"POWER":"ON"}');
  pass(20_000, false);
  t.ok(relay.mayBeOn, 'no lease of ours ends that');
  net.isUp = true;
  pass(1000, false);
  t.same([relay.mayBeOn, relay.fault], [false, null]);
});

t.test('a Tasmota relay is not switched on before it confirms that it expires', async (t) => {
  const { device, relay, pass } = bench('tasmota', { hasPulseTime: false });
  let wasOn = false;
  pass(6000, true, () => (wasOn ||= device.on));
  t.notOk(wasOn);
  t.match(relay.fault, /has not confirmed its PulseTime/);
});

t.test('a Tasmota plug has its two minutes of backing off to find the broker', async (t) => {
  const { net, relay, pass } = bench('tasmota');
  net.isUp = false;
  pass(125_000, false);
  t.equal(relay.fault, null);
  pass(15_000, false);
  t.match(relay.fault, /does not answer.*2 minutes/);
});

/** The seconds until a Tasmota's probe counts as lost, when it is away from second `from` to second `to`. */
function secondsToLose({ from, to = Infinity, hardware = 'ESP8266EX', hasLog = true }) {
  let [now, valid, logLevel, latest, lostAt] = [0, 5, 0];
  const link = fakeLink();
  const config = configOf('probes: { kettle: { tasmota: urn, sensor: 0316A2791AFF } }');
  const devices = new RemoteDevices(config, link, () => now, { reading: (_, value) => (latest = value), warn() {} });
  const check = new ProbeCheck(0);
  for (let second = 0; second < 60; second++, now += 1000) {
    const isAway = second >= from && second < to;
    if (second % 2 === 0) valid = isAway ? Math.max(0, valid - 1) : 5;
    if (second % 2 === 0 && isAway && hasLog && logLevel >= 3) {
      link.deliver('stat/urn/LOGGING', `12:00:00.125 SNS: DS18B20-2 missed ${5 - valid}`);
    }
    devices.tick();
    for (const { topic, payload } of link.published) {
      const isListed = hardware === 'ESP8266EX' ? valid > 0 : !isAway;
      const StatusSNS = isListed ? { 'DS18B20-2': { Id: '0316A2791AFF', Temperature: 66 } } : {};
      if (topic.endsWith('MqttLog')) logLevel = Number(payload);
      else if (payload === '2') link.deliver('stat/urn/STATUS2', JSON.stringify({ StatusFWR: { Hardware: hardware } }));
      else link.deliver('stat/urn/STATUS10', JSON.stringify({ StatusSNS }));
    }
    link.published.length = 0;
    check.update(now, latest);
    latest = undefined;
    if (check.lost) lostAt ??= second - from;
  }
  return { lostAt, isBack: !check.lost };
}

t.test('the value that Tasmota repeats for a lost probe does not keep the heat on', async (t) => {
  t.same(secondsToLose({ from: 11 }), { lostAt: 5, isBack: false });
  t.same(secondsToLose({ from: 11, to: 18 }), { lostAt: 5, isBack: true });
  t.equal(secondsToLose({ from: 11, hasLog: false }).lostAt, 9, 'without its log, as soon as it drops the sensor');
  t.equal(secondsToLose({ from: 11, to: 15 }).lostAt, undefined, 'two failed reads are no loss');
  t.equal(secondsToLose({ from: 11, to: 13, hardware: 'ESP32-D0WD' }).lostAt, undefined, 'nor a glitch on an ESP32');
  t.equal(secondsToLose({ from: 11, hardware: 'ESP32-D0WD' }).lostAt, 5);
});

t.test('the reported state is checked against the commanded one', async (t) => {
  const { device, relay, pass } = bench('shelly');
  device.stuck = true;
  pass(5500, false);
  t.match([relay.fault, relay.mayBeOn], [/primary relay \(switch 0 of the Shelly plus1\) stays on/, true]);
  device.stuck = false;
  pass(1000, false);
  t.equal(relay.fault, null);
  for (let pulse = 0; pulse < 6; pulse++) {
    pass(1000, true);
    pass(4000, false);
  }
  t.match(relay.fault, /stays off/, 'short pulses add up');
  pass(60_000, false);
  t.equal(relay.fault, null, 'it gets another try');
});

t.test('a relay that is stuck on is found in the gaps of a pulsing heater', async (t) => {
  const { device, relay, pass } = bench('shelly');
  const pulses = (count) => Array.from({ length: count }, () => (pass(4000, true), pass(1000, false)));
  pulses(20);
  t.equal(relay.fault, null);
  device.stuck = true;
  pulses(6);
  t.match(relay.fault, /stays on/);
});

t.test('a silent relay and a lost broker count as lost, and a retained "off" confirms nothing', async (t) => {
  const { link, net, relay, pass } = bench('esphome');
  net.isUp = false;
  link.deliver('kettle/kettled/heater/state', 'OFF', { retained: true });
  pass(3500, false);
  t.ok(relay.mayBeOn, 'a lease from before the start may be running');
  pass(26_500, false);
  t.same([relay.mayBeOn, relay.fault], [false, null], 'a device has a minute to find the broker');
  pass(31_000, false);
  t.match(relay.fault, /does not answer/);
  net.isUp = true;
  pass(1000, false);
  t.same([relay.mayBeOn, relay.fault], [false, null]);
  pass(1000, true);
  link.setConnected(false);
  pass(100, false);
  t.ok(relay.mayBeOn);
  pass(5000, false);
  t.match([relay.mayBeOn, relay.fault], [false, /the broker is down/]);
  link.setConnected(true);
  pass(100, false);
  t.same([relay.mayBeOn, relay.fault], [false, null]);
});

t.test('readings', async (t) => {
  const link = fakeLink();
  let readings = [];
  const config = configOf(`
probes:
  plain: { mqtt: plain }
  json: { mqtt: json, field: probe.value, unit: F }
  byName: { tasmota: urn, sensor: DS18B20-2 }
  byId: { tasmota: urn, sensor: 0316a2791aff }
  addOn: { shelly: plus1 }
  esp: { esphome: kettle, entity: temperature }`);
  const reading = (...heard) => readings.push(heard);
  new RemoteDevices(config, link, () => 0, { reading }).tick();
  t.same(
    link.published.map(({ topic }) => topic),
    ['cmnd/urn/Status', 'plus1/rpc'],
  );
  const hear = (topic, payload, more) => {
    readings = [];
    link.deliver(topic, typeof payload === 'string' ? payload : JSON.stringify(payload), more);
    return Object.fromEntries(readings);
  };
  t.same(hear('plain', ' 65,5\n'), { plain: 65.5 });
  t.same(hear('plain', '65.5', { retained: true }), {}, 'a retained reading is not a fresh one');
  for (const junk of ['', 'nan', 'null', 'unavailable', '{}', '1e999', '9'.repeat(400), '6'.repeat(20_000)]) {
    t.same(hear('plain', junk), {}, `"${junk.slice(0, 12)}" is no reading`);
  }
  t.same(hear('json', { probe: { value: 212 } }), { json: 100 });
  t.same(hear('json', { probe: { value: '212' } }), { json: 100 });
  t.same(hear('json', { probe: null }), {});
  const StatusSNS = {
    'DS18B20-1': { Id: '0316A2791AFF', Temperature: 32 },
    'DS18B20-2': { Temperature: 212 },
    TempUnit: 'F',
  };
  t.same(hear('stat/urn/STATUS10', { StatusSNS }), { byName: 100, byId: 0 });
  t.same(hear('plus1/kettled/temperature100/rpc', { result: { id: 100, tC: 66.1 } }), { addOn: 66.1 });
  t.same(hear('plus1/kettled/temperature100/rpc', { result: { id: 100, tC: null, errors: ['read'] } }), {});
  t.same(hear('kettle/sensor/temperature/state', '66.25'), { esp: 66.25 });
  t.same(hear('kettle/sensor/temperature/state', '25.00'), {}, 'a clone has lost power');
});

t.test('messages that hold no reading are named in a warning, until one does', async (t) => {
  let [now, warning] = [0, null];
  const link = fakeLink();
  const config = configOf('probes: { kettle: { mqtt: garage, field: temperature } }');
  new RemoteDevices(config, link, () => now, { reading() {}, warn: (_, text) => (warning = text) });
  link.deliver('garage', '{"temp":70}');
  t.equal(warning, null, 'a device may say other things too');
  now = 10_000;
  link.deliver('garage', '{"temp":70}');
  t.match(warning, /temp.*70.*on garage.*probes\.kettle/);
  link.deliver('garage', '{"temperature":70}');
  t.equal(warning, null);
});

t.test('the service heats through a joined broker with no native module; off and doctor reach the relay', async (t) => {
  const broker = await startService({ args: ['--id', 'other'], client: { id: 'other' } });
  t.teardown(() => broker.stop());
  const url = `mqtt://127.0.0.1:${broker.port}`;
  const device = pretendRelay(() => performance.now());
  const firmware = FIRMWARE.tasmota(device);
  const plug = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  t.teardown(() => plug.endAsync(true));
  plug.on('message', (topic, payload) => firmware(topic, String(payload)).forEach((answer) => plug.publish(...answer)));
  await plug.subscribeAsync('cmnd/urn/#');
  const config = configFile(`
data: data
mqtt: { url: "${url}" }
probes: { kettle: { tasmota: urn } }
outputs: { primary: { tasmota: urn } }`);

  const doctor = await cli(['doctor', '--config', config]);
  t.match(doctor, { status: 0, stdout: /probes.kettle reads 20 °C.\nok +outputs.primary is off/ });

  const service = spawn(process.execPath, ['--no-addons', CLI, 'run', '--config', config]);
  t.teardown(() => service.kill('SIGKILL'));
  service.stderr.resume();
  service.stdout.resume();
  let client;
  await until(async () => (client = await connectClient({ config }).catch(() => undefined)));
  t.teardown(() => client.close());
  await until(async () => (await client.send('state/get')).data.temperature === 20);
  t.match(await client.send('manual/start', { target: 65, heat: true }), { status: 'ok' });
  await until(() => device.on);
  t.match(await cli(['off', '--config', config]), { status: 0, stdout: /kettled is running, and was told/ });
  t.match(await client.send('state/get'), { data: { mode: 'idle' } });
  await client.send('manual/start', { target: 65, heat: true });
  await until(() => device.on);
  service.kill('SIGKILL');
  await once(service, 'close');
  await until(() => !device.on);

  device.set(true, Infinity);
  t.match(await cli(['off', '--config', config]), { status: 0, stdout: 'Off: primary.' });
  t.notOk(device.on);
});
