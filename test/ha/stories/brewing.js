import { setTimeout as sleep } from 'node:timers/promises';
import { PALE_ALE } from '../kettled.js';
import { until } from '../support.js';

const STEP_SECONDS = 2;
const press = (home, key) => home.call(`button.brewery_${key}`, 'press');

async function blueprint(t, { home, phone }) {
  const use_blueprint = { path: 'kettled/kettled-notifications.yaml', input: { phone: phone.deviceId } };
  await home.post('/api/config/automation/config/brew', { alias: 'Brew', use_blueprint });
  t.ok(await home.shows('automation.brew', 'on'));
}

/** Things that the brewer does in the first rest. */
async function meddle(t, { home, kettle }) {
  const { timer } = await kettle.state();
  await home.shows('sensor.brewery_timer_end', timer.endsAt.replace('Z', '+00:00'));
  await press(home, 'pause');
  await home.shows('binary_sensor.brewery_paused', 'on');
  await home.shows('sensor.brewery_power', '0');
  await press(home, 'resume');
  await home.shows('sensor.brewery_timer', 'running');
  for (const on of ['on', 'off']) {
    await home.call('switch.brewery_extend', `turn_${on}`);
    await home.shows('switch.brewery_extend', on);
  }
  await home.call('climate.brewery_kettle', 'set_temperature', { temperature: 66.5 });
  await home.shows('sensor.brewery_target', '66.5');
  await home.call('text.brewery_note', 'set_value', { value: 'Smells of {{ biscuit }}' });
  await home.call('text.brewery_gravity', 'set_value', { value: '1.052' });
  const logged = async () => (await kettle.send('log/export', { format: 'json' })).content;
  t.ok(
    await until('the note and the gravity', async () => /biscuit }}.*1\.052|1\.052.*biscuit }}/s.test(await logged())),
  );
}

async function wholeBrew(t, household) {
  const { home, kettle, phone } = household;
  await kettle.send('schedule/set', PALE_ALE);
  await home.shows('number.brewery_schedule_stand_1_keep', '78.0');
  await home.call('number.brewery_start_delay', 'set_value', { value: 5 });
  await home.shows('number.brewery_start_delay', '5');
  await sleep(3000);
  const [rowsBefore, changesBefore] = [home.recorderRows(), home.changes.length];
  await press(home, 'start_delayed');
  await home.shows('sensor.brewery_mode', 'auto');

  let [state, seconds, meddled] = [await kettle.state(), 0, false];
  while (state.stage !== 'done') {
    const due = state.additions.find(({ status }) => status === 'due');
    const { prompt } = state;
    if (prompt) {
      await home.shows('sensor.brewery_prompt', prompt.text);
      const notification = await phone.receives(new RegExp(`^${prompt.text.slice(0, 15)}`));
      if (prompt.id === 'add-malt') await phone.tap(notification, 'Confirm');
      else await press(home, `answer_${prompt.id}_${prompt.choices[0]}`.replaceAll('-', '_'));
      await kettle.becomes(`an answer to ${prompt.id}`, (next) => next.prompt?.id !== prompt.id);
    } else if (due) {
      await home.shows('sensor.brewery_addition_due', new RegExp(due.name));
      const notification = await phone.receives(new RegExp(`^Add now: ${due.name}`));
      await (due.name === 'Cascade' ? phone.tap(notification, 'It is in') : press(home, 'added'));
      await home.shows('sensor.brewery_addition_due', 'unknown');
      await phone.clears(notification);
      if (due.name === 'Magnum') {
        const cascadeAt = Date.parse(state.timer.endsAt) - 15 * 60_000;
        t.equal(Date.parse(home.state('sensor.brewery_next_addition_time')), cascadeAt);
        t.equal(home.state('sensor.brewery_next_addition'), 'Cascade, 30 g (boil, 15 min)');
      }
    } else if (!meddled && state.stage === 'rest' && state.timer.state === 'running') {
      meddled = true;
      await meddle(t, household);
    }
    state = await kettle.step(STEP_SECONDS);
    seconds += STEP_SECONDS;
    // Readings go out once a real second. This has each step looked at, as it would be at a real kettle's pace.
    await kettle.send('homeassistant/choose');
    await sleep(1);
    if (state.alarms.length > 0 || seconds > 12 * 3600) throw new Error(`Stuck at ${JSON.stringify(state)}`);
  }
  await home.shows('sensor.brewery_stage', 'done');
  const stages = home.changes.slice(changesBefore).filter(({ entity_id }) => entity_id === 'sensor.brewery_stage');
  t.equal(
    stages.map((each) => each.state).join(' '),
    'prepare prime delay strike dough-in rest mash-out malt-out to-boil boil chill hop-stand cool done',
  );

  await sleep(3000);
  const added = Object.entries(home.recorderRows()).map(([entity, rows]) => [entity, rows - (rowsBefore[entity] ?? 0)]);
  const total = added.reduce((sum, [, rows]) => sum + rows, 0);
  const busiest = added.sort((a, b) => b[1] - a[1]).slice(0, 10);
  t.comment(
    `${total} recorder rows in ${Math.round(seconds / 60)} simulated minutes: ${busiest.map((each) => each.join(' ')).join(', ')}`,
  );
  t.ok(total < seconds / 5, 'fewer rows in all than one entity would add by changing every 5 seconds');
}

async function chart(t, { home }) {
  await home.shows('image.brewery_chart', /^\d{4}/);
  const response = await fetch(home.url + home.attributes('image.brewery_chart').entity_picture);
  t.equal(response.headers.get('content-type'), 'image/svg+xml');
  t.match(await response.text(), /<svg.*Pale ale/s);
}

async function alarm(t, { home, kettle, phone }) {
  await kettle.send('manual/start', { target: 60, heat: true });
  await kettle.step(60, { kettle: null });
  await home.shows('binary_sensor.brewery_alarm_probe_lost', 'on');
  await home.shows('sensor.brewery_temperature', 'unknown');
  t.equal(home.state('binary_sensor.brewery_alarm_dry_fire'), 'off');
  const notification = await phone.receives(/^Probe/);
  phone.notifications = [];
  t.match(notification, { title: 'Brewery: alarm', data: { channel: 'alarm_stream' } });
  await press(home, 'clear_alarm');
  await home.shows('sensor.brewery_refusal', /probe/i);
  await kettle.send('stop');
  await kettle.step(60);
  await press(home, 'clear_alarm');
  await home.shows('binary_sensor.brewery_alarm', 'off');
  t.ok(await phone.clears(notification), 'and leaves it once cleared');
}

export const brewing = [
  ['the blueprint loads', blueprint],
  ['a whole brew is run from service calls and phone notifications', wholeBrew],
  ['the chart is served as an image', chart],
  ['an alarm shows as a problem, and reaches the phone', alarm],
];
