import { noMosquitto, startMosquitto } from '../../helpers/mosquitto.js';
import { Kettled, PALE_ALE } from '../kettled.js';
import { until } from '../support.js';

async function twoKettles(t, { home, kettle }) {
  const shed = await new Kettled('shed', kettle.port, { joins: true, account: kettle.account }).start();
  t.teardown(() => shed.stop());
  await shed.step(5);
  const [ours, theirs] = [await home.allAvailable(kettle), await home.allAvailable(shed)];
  t.not(ours[0].device_id, theirs[0].device_id);
  await home.call('climate.shed_kettle', 'set_hvac_mode', { hvac_mode: 'heat' });
  await home.shows('sensor.shed_mode', 'manual');
  t.equal((await kettle.state()).mode, 'idle');
  t.equal(home.state('climate.brewery_kettle'), 'off');
  await home.shows('binary_sensor.shed_connection', 'on');
  await shed.stop();
  await home.shows('binary_sensor.shed_connection', 'off');
}

async function powerCut(t, { home, kettle, phone }) {
  await kettle.send('schedule/set', PALE_ALE);
  await home.call('button.brewery_start', 'press');
  await home.shows('sensor.brewery_prompt_id', 'water');
  await home.call('button.brewery_confirm', 'press');
  await home.shows('sensor.brewery_stage', 'prime');
  await kettle.step(60);
  await home.shows('sensor.brewery_stage', 'strike');
  await kettle.stop('SIGKILL');
  await home.shows('climate.brewery_kettle', 'unavailable');
  await phone.receives(/not answering/, 60);
  await kettle.start();
  await home.allAvailable(kettle);
  await home.call('climate.brewery_kettle', 'set_hvac_mode', { hvac_mode: 'heat' });
  await home.shows('sensor.brewery_refusal', /resume it or discard it/);
  await phone.tap(await phone.receives(/interrupted/), 'Resume');
  await home.shows('climate.brewery_kettle', 'heat');
  t.match(await kettle.step(10), { stage: 'strike', prompt: null, outputs: { primary: true } });
}

async function homeAssistantRestarts(t, { home, kettle, phone }) {
  await home.stop();
  await kettle.send('stop');
  phone.notifications = [];
  await home.start();
  await home.allAvailable(kettle);
  await home.shows('sensor.brewery_stage', 'strike');
  t.ok(await phone.receives(/interrupted/), 'a question that came meanwhile reaches the phone');
  await home.call('button.brewery_answer_resume_discard', 'press');
  await home.shows('sensor.brewery_mode', 'idle');
}

async function ownBroker(t, { home }) {
  if (noMosquitto) return t.pass('Mosquitto', { skip: noMosquitto });
  const mosquitto = await startMosquitto(t);
  const garage = await new Kettled('garage', mosquitto.port, { joins: true }).start();
  t.teardown(() => garage.stop());
  await garage.step(5);
  await home.request('DELETE', `/api/config/config_entries/entry/${home.entry}`);
  await home.joinBroker(mosquitto.port);
  await home.allAvailable(garage);

  await mosquitto.stop();
  await home.shows('sensor.garage_stage', 'unavailable');
  await mosquitto.start();
  t.ok(await home.allAvailable(garage), 'after a restart that lost every retained message');
  // Deleting the device does this, and in older releases so does deleting one entity.
  garage.client.publish('homeassistant/device/garage/config', '', { retain: true });
  await until('the device to go', () => !home.states.has('sensor.garage_stage'));
  await home.allAvailable(garage);
  await home.call('button.garage_start_manual', 'press');
  t.ok(await home.shows('sensor.garage_mode', 'manual'), 'after the announcement was blanked');
}

export const recovery = [
  ['two kettles on one broker stay apart', twoKettles],
  ['after a power cut, which takes the broker too, the brew is resumed from the phone', powerCut],
  ['Home Assistant restarts in mid-brew', homeAssistantRestarts],
  ["on the household's own Mosquitto, the device comes back by itself", ownBroker],
];
