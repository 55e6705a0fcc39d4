// The real Home Assistant against a real kettled with a simulated kettle. The tests run in order, on one household.
import t from 'tap';
import { freePort } from '../helpers/process.js';
import { HomeAssistant } from './home-assistant.js';
import { Kettled } from './kettled.js';
import { Phone } from './phone.js';
import { brewing } from './stories/brewing.js';
import { dashboard } from './stories/dashboard.js';
import { firstDay } from './stories/first-day.js';
import { recovery } from './stories/recovery.js';
import { rooms } from './stories/rooms.js';
import { appears, installs, setUp } from './stories/set-up.js';

t.setTimeout(0);
const kettle = await new Kettled('brewery', await freePort()).start();
const home = await HomeAssistant.create();
t.teardown(() => Promise.all([home.remove(), kettle.stop()]));
t.comment(`Home Assistant ${(await home.ask('get_config')).version}`);

const household = { home, kettle, phone: await Phone.register(home) };
const preparing = [
  ['one device appears over MQTT 5, with every entity available', appears],
  ['install makes the dashboard and the script, and asks before it replaces an edited one', installs],
];
const stories = [...firstDay, ...setUp, ...rooms, ...brewing, ...dashboard, ...recovery];
// An argument picks stories by name.
const wanted = new RegExp(process.argv[2] ?? '');
for (const [name, story] of [...preparing, ...stories.filter(([name]) => wanted.test(name))]) {
  await t.test(name, { timeout: 900_000 }, (t) => story(t, household));
  if (!t.passing()) break;
}

t.test("Home Assistant's log has no complaint about MQTT, a template or the blueprint", async (t) => {
  const complaints = home.log.split('\n').filter((line) => /^\S+ \S+ (WARNING|ERROR|CRITICAL)/.test(line));
  const ours = complaints.filter((line) =>
    /mqtt|template|automation|blueprint|script|brewery|shed|kettled/i.test(line),
  );
  // It does say so when the test takes the broker away, and when the machine is busy.
  t.same(
    ours.filter((line) => !/The connection was lost|Error re-connecting to MQTT server|took [\d.]+ seconds/.test(line)),
    [],
  );
});
