// One brew through the strike timer, the webhook and the valve together.
import assert from 'node:assert/strict';
import { SCHEDULE } from '../support/kettled.js';
import { examples } from '../support/node-red.js';
import { until } from '../support/processes.js';

const FLOWS = ['strike-water-on-time', 'webhook-alerts', 'chiller-valve'];
const strikeNode = (name) => `kettled-strike-water-on-time-${name}`;

export default async function ({ check, ...start }) {
  const [red, webhook, valve] = [await start.nodeRed(), await start.receiver(), await start.receiver()];
  let kettled = await start.kettled();
  const readyAt = new Date(Date.now() + 3 * 3600_000);
  const variables = {
    READY_AT: readyAt.toTimeString().slice(0, 5),
    WEBHOOK_URL: `${webhook.url}/hook`,
    VALVE_OPEN_URL: `${valve.url}/open`,
    VALVE_CLOSE_URL: `${valve.url}/close`,
    REPEAT_SECONDS: 1,
  };
  const alerts = (type, id) =>
    webhook.requests.map(({ body }) => body).filter((alert) => alert.type === type && (!id || alert.id === id));
  const valveIs = async (position, why) => {
    await until(`the flow to say ${why}`, () => red.status('kettled-chiller-valve-decide') === why);
    const before = valve.requests.length;
    await until(`the valve to ${position}`, () => valve.requests.slice(before).at(-1)?.path === `/${position}`);
  };
  const answer = async (prompt, choice) => {
    assert.equal((await kettled.runUntil()).prompt.id, prompt);
    await until(`the ${prompt} prompt at the webhook`, () => alerts('prompt', prompt).length);
    await kettled.send('brew/confirm', { prompt, choice });
  };

  await kettled.send('settings/set', { sparge: { enabled: true } });
  await red.deploy(examples(FLOWS, kettled.port, variables));

  await check('the valve is closed from the start', () => valveIs('close', 'not chilling'));

  await check('with no recipe loaded, the strike button says why and confirms nothing', async () => {
    await red.press(strikeNode('filled'));
    assert.match(await until('the refusal', () => red.shown(strikeNode('refused'))[0]), /schedule|recipe/);
    assert.deepEqual(kettled.commands, ['brew/start']);
  });

  await check('the strike button starts a delay, and cancel ends it', async () => {
    await kettled.send('schedule/set', SCHEDULE);
    await red.press(strikeNode('filled'));
    await kettled.reaches('priming', ({ stage }) => stage === 'prime');
    assert.equal((await kettled.step(60)).stage, 'delay');
    await red.press(strikeNode('cancel'));
    await kettled.reaches('idle', ({ mode }) => mode === 'idle');
  });

  await check('strike water is ready at the set time', async () => {
    await red.press(strikeNode('filled'));
    await kettled.reaches('priming', ({ stage }) => stage === 'prime');
    let minutes = 0;
    while ((await kettled.step(60)).stage !== 'dough-in') assert.ok(++minutes < 190, 'it is late');
    assert.ok(minutes > 140, `ready after ${minutes} of 180 minutes`);
    await until('the ready message', () => red.shown(strikeNode('ready')).length);
    assert.equal((await kettled.state()).sparge, null);
  });

  await check('a prompt is repeated until it is answered, even if the webhook fails', async () => {
    webhook.status = 500;
    await until('reminders', () => alerts('prompt', 'add-malt').length >= 3);
    await until('the failure to show', () => red.shown('kettled-webhook-alerts-refusal').length);
    webhook.status = 200;
    const [first, second] = alerts('prompt', 'add-malt');
    assert.deepEqual([first.reminder, second.reminder, second.text], [0, 1, `Reminder: ${first.text}`]);
    await answer('add-malt');
    await kettled.runUntil();
    await until('the next prompt', () => alerts('prompt', 'remove-malt').length >= 2);
    const count = alerts('prompt', 'add-malt').length;
    await until('its reminders', () => alerts('prompt', 'remove-malt').length >= 4);
    assert.equal(alerts('prompt', 'add-malt').length, count);
  });

  await check('cancel does not end a brew with malt in it', async () => {
    const before = kettled.commands.length;
    await red.press(strikeNode('cancel'));
    await until('its look at the state', () => kettled.commands.length > before);
    await answer('remove-malt');
  });

  await check('nor one that has gone back, and asks about its water again', async () => {
    await kettled.send('brew/goto', { step: 'rest-1' });
    const before = kettled.commands.length;
    await red.press(strikeNode('cancel'));
    await until('its look at the plan', () => kettled.commands.length > before);
    await answer('water');
  });

  await check('a rest that is off its target is posted', async () => {
    await kettled.runUntil(({ timer }) => timer.state === 'running');
    await kettled.send('power/set', { percent: 0 });
    for (let kettle = 65; kettle >= 62; kettle -= 1) await kettled.step(90, { kettle });
    await until('the alert', () => alerts('warning', 'off-target').length);
  });

  await check('an unattended kettle is posted, and no flow keeps it going', async () => {
    await kettled.send('power/set', { percent: null });
    await kettled.send('brew/pause', { hold: true });
    const before = kettled.commands.length;
    await kettled.step(172 * 60);
    await until('reminders', () => alerts('warning', 'unattended').length >= 2);
    await kettled.step(10 * 60);
    await until('the alarm', () => alerts('alarm', 'heat-timeout').length);
    assert.deepEqual(kettled.commands.slice(before), []);
    await kettled.send('alarm/clear');
    await kettled.send('brew/resume');
    await answer('remove-malt');
  });

  await check('an addition is announced, then repeated until it is acknowledged', async () => {
    await kettled.runUntil(({ additions }) => additions[0].status === 'due');
    await until('reminders', () => alerts('addition').length >= 2);
    assert.equal(alerts('addition')[0].text, 'Add 20 g of Magnum.');
    assert.equal(alerts('boil-soon').length, 1);
    assert.match(alerts('addition-soon')[0].text, /Magnum/);
    await kettled.send('addition/ack');
    await until('the reminders to end', () => red.status('kettled-webhook-alerts-remind') === '0 waiting');
  });

  await check('the valve opens only once the brewer starts the chill', async () => {
    await kettled.runUntil();
    await valveIs('close', 'waiting for the brewer');
    assert.ok(valve.requests.every(({ path }) => path === '/close'));
    await answer('chill', 'start');
    await valveIs('open', 'open');
  });

  await check('a pause closes the valve', async () => {
    for (const hold of [false, true]) {
      await kettled.send('brew/pause', { hold });
      await valveIs('close', 'paused');
      await kettled.send('brew/resume');
      await valveIs('open', 'open');
    }
  });

  await check('the valve closes when it has been open too long', async () => {
    await red.deploy(examples(FLOWS, kettled.port, { ...variables, MAX_OPEN_MINUTES: 0.02 }));
    await valveIs('close', 'open too long: pause and unpause');
    await red.deploy(examples(FLOWS, kettled.port, variables));
    await valveIs('open', 'open');
  });

  await check("the valve closes at the hop stand's temperature", async () => {
    await kettled.runUntil(({ temperature }) => temperature < 82, 5);
    await valveIs('open', 'open');
    await kettled.runUntil(({ temperature }) => temperature <= 80, 1);
    await valveIs('close', 'at the target');
    await kettled.runUntil(({ stage }) => stage === 'hop-stand');
    await valveIs('close', 'not chilling');
    await answer('cool', 'start');
    await valveIs('open', 'open');
  });

  await check('a lost probe closes the valve, and its alarm is repeated until cleared', async () => {
    await kettled.step(60, { kettle: null });
    await valveIs('close', 'alarm');
    await until('reminders', () => alerts('alarm', 'probe-lost').length >= 2);
    if ((await kettled.step(60)).alarms.length > 0) await kettled.send('alarm/clear');
    await until('only the Citra to be left', () => red.status('kettled-webhook-alerts-remind') === '1 waiting');
    await valveIs('open', 'open');
  });

  await check('cooling that nobody minds ends with heat-timeout, and the valve closes', async () => {
    await kettled.send('target/set', { temperature: 1 });
    assert.equal((await kettled.step(181 * 60)).alarms[0]?.id, 'heat-timeout');
    await valveIs('close', 'alarm');
    await kettled.send('alarm/clear');
    await valveIs('open', 'open');
  });

  await check('when kettled dies the valve closes and the webhook is told', async () => {
    await kettled.stop();
    await valveIs('close', 'kettled is offline');
    await until('the alert', () => alerts('offline').length);
  });

  await check('after the restart the valve waits for the brewer to resume', async () => {
    kettled = await start.kettled({ port: kettled.port });
    await valveIs('close', 'waiting for the brewer');
    await answer('resume', 'resume');
    await valveIs('open', 'open');
  });

  await check('the valve closes at the target, and the end of the brew ends all reminders', async () => {
    await kettled.send('target/set', { temperature: 20 });
    const { temperature } = await kettled.runUntil(undefined, 120);
    assert.ok(temperature <= 20.2, `${temperature} °C`);
    await valveIs('close', 'waiting for the brewer');
    await answer('finish');
    await until('the last alert', () => alerts('done').length);
    await until('the reminders to end', () => red.status('kettled-webhook-alerts-remind') === '0 waiting');
  });

  await check('the text format posts the sentence alone', async () => {
    await red.deploy(examples(FLOWS, kettled.port, { ...variables, WEBHOOK_FORMAT: 'text' }));
    await red.press('kettled-webhook-alerts-test');
    await until('the test', () => webhook.requests.at(-1).body === 'The webhook works.');
  });
}
