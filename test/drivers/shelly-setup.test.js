import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import t from 'tap';

const SCRIPT = fileURLToPath(new URL('../../examples/devices/shelly.sh', import.meta.url));

/** Runs the script against a stand-in for a Shelly, on which a setting counts only after a restart. */
async function setUp(t, { probes, takesAddon = true }, ...args) {
  const shelly = { stored: {}, running: {}, probes };
  const methods = {
    'Switch.SetConfig': () => ({}),
    'MQTT.SetConfig': ({ config }) => (shelly.stored.mqtt = config),
    'MQTT.GetConfig': () => ({ topic_prefix: 'plus1' }),
    'Sys.SetConfig': ({ config }) => takesAddon && (shelly.stored.addon = config.device.addon_type),
    'Sys.GetStatus': () => ({ restart_required: false }),
    'Shelly.Reboot': () => (shelly.running = { ...shelly.stored }),
    'SensorAddon.OneWireScan': () => shelly.running.addon === 'sensor' && { devices: probes },
    'SensorAddon.AddPeripheral': ({ attrs }) =>
      (probes.find(({ addr }) => addr === attrs.addr).component = 'temperature:101'),
  };
  const server = createServer(async (request, response) => {
    const { method, params } = await json(request);
    const result = methods[method](params);
    response.end(JSON.stringify(result ? { id: 1, result } : { id: 1, error: { code: -103, message: 'No.' } }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  const words = [SCRIPT, `127.0.0.1:${server.address().port}`, 'pi:1883', 'pump', ...args];
  return new Promise((resolve) =>
    execFile('sh', words, { env: { PATH: process.env.PATH } }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr, shelly }),
    ),
  );
}

t.test('the Add-on is switched on, and each new probe gets a channel', async (t) => {
  const probes = [
    { type: 'ds18b20', addr: '40:1:2:3:4:5:6:7', component: 'temperature:100' },
    { type: 'ds18b20', addr: '40:9:9:9:9:9:9:9', component: null },
  ];
  const { status, stdout, shelly } = await setUp(t, { probes }, 'a"b\\c d', 'addon');
  t.same([status, shelly.running.mqtt.pass], [0, 'a"b\\c d']);
  t.match(stdout, /6:7 is { shelly: plus1, channel: 100 }\n.*9:9 is { shelly: plus1, channel: 101 }/);
});

t.test('a refusal or a missing probe ends the setup with its cause', async (t) => {
  t.match(await setUp(t, { takesAddon: false }, 'secret'), { status: 0, stdout: /relay is { shelly: plus1 }/ });
  t.match(await setUp(t, { takesAddon: false }, 'secret', 'addon'), { status: 1, stderr: /refused Sys.SetConfig/ });
  t.match(await setUp(t, { probes: [] }, 'secret', 'addon'), { status: 1, stderr: /finds no DS18B20/ });
});
