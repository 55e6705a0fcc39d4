// What the keys do, through `panel/press`.
import t from 'tap';
import { listSettings, settingAt } from '../../../dist/service/core/settings/settings.js';
import { PALE_ALE, relay } from '../../helpers/kettle.js';
import { labelsOf, startPanel } from './support.js';

/** Reaches its rest in a few simulated minutes. */
const QUICK = { ...PALE_ALE, strike: 20, rests: [{ temperature: 20, minutes: 60 }] };

async function panelAt(stage, options) {
  const panel = await startPanel({ schedule: QUICK, ...options });
  await panel.kettle.ok('brew/start');
  while (panel.kettle.stage !== stage) await panel.kettle.ok(panel.kettle.prompt ? 'brew/confirm' : 'brew/skip');
  await panel.wait(2);
  return panel;
}

t.test('the topic is there from the start, and up to date before the reply', async (t) => {
  const panel = await startPanel();
  t.match(panel.lines, [/^kettled idle +--\.-°C$/, /^No recipe/, /^192\.168\.1\.20:1883/, 'Info Man  Auto Setup']);
  const order = [];
  panel.kettle.engine.events.on('retained', (name) => order.push(name)).on('reply', (name) => order.push(name));
  t.same(await panel.press('pump'), { lines: panel.lines });
  t.same(
    order.filter((name) => name.startsWith('panel')),
    ['panel', 'panel/press'],
  );
  await panel.close();
  t.match(panel.text, /stopped/, 'and does not go on showing a temperature after a stop');
});

t.test('a press that makes no sense is refused with the reason', async (t) => {
  const { kettle } = await startPanel();
  for (const payload of [
    {},
    { keys: [] },
    { keys: ['up', 'up'] },
    { keys: 3 },
    { keys: ['enter'] },
    { keys: ['up'], long: 'very' },
  ])
    t.match(await kettle.send('panel/press', payload), { code: 'invalid', error: /^(keys|long).* must be/ });
  t.match(await kettle.send('panel/press', 'up+down'), { status: 'ok' });
});

t.test('manual mode has the keys and chords of the manual', async (t) => {
  const panel = await startPanel();
  const { kettle } = panel;
  await panel.wait(1);
  await panel.choose('Man');
  t.match(kettle.state, { mode: 'manual', target: 65, manual: { primary: false, pump: false } });
  await panel.choose('Up', 'Up', 'Down');
  await panel.hold('up');
  t.equal(kettle.state.target, 70.5);
  const switches = { heat: 'primary', pump: 'pump', 'down+heat': 'sparge', 'heat+up': 'secondary' };
  for (const on of [true, false]) {
    for (const [keys, name] of Object.entries(switches)) {
      await panel.press(keys);
      t.equal(kettle.state.manual[name], on, `${keys} switches ${name}`);
    }
    await panel.hold('pump');
    t.equal(kettle.state.manual.pumpRests, on);
    t.match(panel.lines[2], on ? 'Heat H2 Sp Pump Rest' : 'Up+Down exits');
  }
  for (const keys of ['heat+pump', 'up', 'up', 'heat+pump']) await panel.press(keys);
  t.equal(kettle.state.manual.minutes, 2);
  await kettle.ok('timer/start');
  await panel.wait(130);
  t.match(panel.lines[0], /^Manual\* +0:10$/, 'the countdown counts up once it has ended');
  await panel.hold('heat');
  await panel.choose('No');
  t.equal(kettle.state.mode, 'manual');
  await panel.hold('heat');
  await panel.choose('Yes');
  t.equal(kettle.state.mode, 'autotune');
  await panel.choose('Stop');
  t.equal(kettle.state.mode, 'idle');
});

t.test('in a rest the keys adjust, switch the pump, pause, extend and skip', async (t) => {
  const panel = await panelAt('rest', { settings: { display: { unit: 'F' } } });
  const { kettle } = panel;
  await panel.choose('Up');
  t.match(panel.lines[1], '> 69.0°F');
  await panel.choose('PmPus');
  t.equal(kettle.state.outputs.pump, false);
  await panel.choose('STP');
  t.match([kettle.stage, panel.lines[2]], ['rest', /^Hold STP/], 'a short STP only gives a hint');
  await panel.hold('pump');
  t.equal(kettle.state.paused, true);
  await panel.choose('Exit');
  for (const title of [/^Mash 1\/1\+/, /^Mash 1\/1 /]) {
    await panel.hold('heat');
    await panel.choose('Ext');
    t.match(panel.lines[0], title);
  }
  await panel.hold('heat');
  await panel.choose('Skip');
  t.match(kettle.state, { stage: 'mash-out', paused: false });
  await panel.press('up+pump');
  await panel.open('Stop waiting');
  await panel.choose('Yes');
  t.equal(kettle.state.timer.state, 'running');
  await panel.press('up+pump');
  await panel.open('Quit the brew');
  await panel.choose('Yes');
  t.equal(kettle.stage, 'idle');
});

t.test('Up and Down set the target on the way to the boil, and the power in it', async (t) => {
  const panel = await panelAt('to-boil', { settings: { display: { unit: 'F' } }, kettle: { temperature: 90 } });
  const { kettle } = panel;
  await panel.choose('Down');
  t.match(panel.lines[2], 'Holding: Up to boil');
  await panel.choose('Up');
  t.equal(kettle.state.target, 99, 'the keys stop at the boil temperature, though it is no whole degree');
  await panel.waitFor(/^Boil/);
  await panel.choose('Down');
  await panel.hold('down');
  t.equal(kettle.engine.settings().boil.power, 74);
  t.match(panel.text, /Add Magnum 0\.71oz.*\n.*74%/);
  await kettle.ok('brew/skip');
  t.match(panel.text, /Add Mosaic 0\.88oz \+2/, 'hops that were never acknowledged do not hide the latest');
  await panel.hold('pump');
  t.equal(kettle.stage, 'hop-stand', 'a long Skip skips the chill');
});

t.test('Up with Down, or a flat hand, stops everything from any screen', async (t) => {
  for (const keys of ['up+down', 'down+heat+pump']) {
    const panel = await panelAt('strike');
    t.ok(panel.kettle.step(5).primary > 0);
    await panel.hold('heat');
    await panel.choose('Menu');
    await panel.press(keys);
    t.match(panel.kettle.step(5), { primary: 0, pump: 0 });
    t.match(panel.text, /Resume the brew\?/);
    await panel.choose('No');
    await panel.press('pump');
    t.equal(panel.kettle.prompt, 'resume', 'a double tap on No discards nothing');
    await panel.choose('No', 'Yes');
    t.equal(panel.kettle.stage, 'idle');
  }
});

t.test('after a power cut it asks, and a second Yes resumes', async (t) => {
  const { kettle: before } = await panelAt('rest');
  const panel = await startPanel({ store: before.store });
  t.match(panel.text, /Resume the brew\?.*\nMash 1\/1 +60:00/);
  await panel.choose('Yes');
  t.equal(panel.kettle.prompt, 'resume');
  await panel.choose('Yes');
  t.match(panel.kettle.state, { stage: 'rest', prompt: null });
});

t.test('a double tap on the water prompt does not answer for the sparge water', async (t) => {
  const panel = await panelAt('prepare', { settings: { sparge: { enabled: true } } });
  await panel.press('heat');
  await panel.press('heat');
  t.equal(panel.kettle.prompt, 'sparge-water');
});

t.test('a prompt or an alarm pushes a menu aside, and the next press does not answer it', async (t) => {
  const panel = await panelAt('strike');
  const { kettle } = panel;
  await panel.hold('heat');
  await panel.waitFor(/Add malt/);
  await panel.press('heat');
  t.equal(kettle.prompt, 'add-malt');
  await panel.choose('OK');
  await panel.hold('heat');
  await kettle.ok('sim/fault', 'float-open');
  await panel.waitFor(/ALARM Low water/);
  await panel.press('down');
  t.match([kettle.stage, labelsOf(panel.lines)], ['rest', ['More', 'Mute', 'Clear', 'Stop']]);
  await panel.choose('More');
  t.match(panel.text, /The float switch/);
  await panel.choose('OK', 'Clear');
  t.match(await panel.press('heat'), { refused: /float switch is still open/, lines: [/^The low-water alarm/] });
  await panel.choose('OK', 'No', 'Mute');
  t.match(panel.lines, [/^Mash/, /°C/, /^ALARM Low water/]);
  t.equal(kettle.step(2).buzzer < 0.1, true, 'the buzzer is quiet');
  await kettle.ok('sim/fault', 'none');
  await panel.press('up+pump');
  await panel.open('Show the alarm');
  await panel.choose('Clear', 'Yes');
  t.same(kettle.state.alarms, []);
});

t.test('a Skip that was offered for one step is not left open for the next', async (t) => {
  const panel = await panelAt('rest');
  await panel.hold('heat');
  await panel.kettle.ok('brew/skip');
  await panel.press('down');
  t.equal(panel.kettle.stage, 'mash-out');
});

t.test('a key beeps only with buzzer.onButton', async (t) => {
  for (const onButton of [true, false]) {
    const panel = await startPanel({ settings: { buzzer: { onButton } } });
    await panel.press('up');
    t.equal(panel.kettle.step(1).buzzer, onButton ? 0.04 : 0);
  }
});

for (const unit of ['C', 'F']) {
  t.test(`every setting can be changed in °${unit}`, async (t) => {
    const panel = await startPanel({ settings: { display: { unit } } });
    const { engine } = panel.kettle;
    const unchanged = [];
    let group;
    await panel.choose('Setup');
    await panel.open('Settings');
    for (const { path, field } of listSettings(engine.info().probes)) {
      const [name] = path.split('.');
      if (name !== group) {
        if (group) await panel.choose('Back');
        await panel.open((group = name).replace(/./, (letter) => letter.toUpperCase()));
      }
      const before = settingAt(engine.settings(), path);
      await panel.open(field.label);
      await panel.choose(before === field.max ? 'Down' : 'Up');
      const shown = /\[(.*)\]/.exec(panel.lines[2])[1];
      await panel.choose('Save');
      const inUnit = field.unit !== '°C' || shown.endsWith(`°${unit}`);
      if (settingAt(engine.settings(), path) === before || panel.lines[2].trim() !== shown || !inUnit)
        unchanged.push(panel.text);
      // One probe may not control both vessels, so these go back to what they were.
      if (/^probes\.roles\..*\.primary$|^sparge\.controlled$/.test(path))
        await panel.kettle.ok(`settings/set/${path}`, before);
    }
    t.same(unchanged, []);
    t.equal(engine.settings().cool.temperature, unit === 'C' ? 20.5 : 20.556);
    t.equal(engine.settings().probes.offsets.kettle, unit === 'C' ? 0.1 : 0.056);
  });
}

t.test('a rig without a pump is offered nothing for one', async (t) => {
  const fittings = { primary: relay(), secondary: undefined, sparge: undefined, pump: undefined, buzzer: undefined };
  const panel = await panelAt('rest', { fittings });
  t.same(labelsOf(panel.lines), ['Up', 'Down', 'STP', 'Pause']);
  await panel.press('up+pump');
  await panel.open('Settings');
  await t.rejects(panel.open('Pump'), /No item Pump/);
});

t.test('a schedule is entered from nothing', async (t) => {
  const panel = await startPanel();
  await panel.choose('Auto', 'Yes', 'Up', 'Next');
  await panel.choose('Down', 'Next', 'Down', 'More', 'Up', 'Next', 'Done');
  await panel.choose('Next', 'Next', 'Up', 'Up', 'Next', 'Down', 'Next', 'Up', 'Next', 'Next');
  await panel.choose(
    'More',
    'Next',
    'Up',
    'Next',
    'Up',
    'More',
    'Done',
    'More',
    'Up',
    'Down',
    'Next',
    'Next',
    'Done',
    'Done',
  );
  t.equal(panel.kettle.engine.schedule(), null, 'nothing changes before the last page');
  await panel.choose('Yes');
  const hop = (name, minutes) => ({ name, minutes });
  t.same(panel.kettle.engine.schedule(), {
    name: 'Panel brew',
    strike: 70.5,
    rests: [
      { temperature: 65.5, minutes: 59 },
      { temperature: 66, minutes: 10 },
    ],
    mashOut: { temperature: 76, minutes: 10 },
    boil: { minutes: 59, additions: [hop('Hop 1', 59), hop('Hop 2', 10)] },
    hopStands: [
      { start: 80, keep: 80, additions: [hop('Stand hop 1', 11), hop('Stand hop 2', 10)] },
      { start: 79.5, keep: 79.5, additions: [hop('Stand hop 1', 10)] },
    ],
  });
});

t.test('editing a schedule keeps its names and weights, and a refusal keeps the draft', async (t) => {
  const panel = await startPanel({ schedule: PALE_ALE, settings: { display: { unit: 'F' } } });
  await panel.choose('Setup');
  await panel.open('Automation');
  await panel.choose(
    'Next',
    'Next',
    'Up',
    'Done',
    ...Array(7).fill('Next'),
    'More',
    'Next',
    'Next',
    'Done',
    'Done',
    'Yes',
  );
  t.same(panel.kettle.engine.schedule(), { ...PALE_ALE, rests: [{ temperature: 66, minutes: 61 }] });

  const farDown = async () => {
    for (let presses = 0; presses < 20; presses++) await panel.hold('down');
    await panel.choose('Next');
  };
  await panel.choose('Setup');
  await panel.open('Automation');
  for (let pages = 0; pages < 3; pages++) await farDown();
  await panel.choose('Done', 'Yes');
  t.match(panel.text, /nothing to brew/);
  await panel.choose('OK', 'Back', 'Back', 'Up', 'Next', 'Done', 'Yes');
  t.match(panel.kettle.engine.schedule(), { strike: undefined, rests: { length: 0 }, boil: { minutes: 1 } });
});

t.test('a probe is told by its reading, and named', async (t) => {
  const found = [
    { address: '28-0000aaaa1111', name: 'kettle', temperature: 19 },
    { address: '28-0000bbbb2222', name: null, temperature: 19 },
  ];
  const named = [];
  const naming = { list: () => structuredClone(found), assign: (...given) => named.push(given) };
  const panel = await startPanel({ rig: { naming } });
  await panel.choose('Setup');
  await panel.open('Probes', 'Identify and name');
  found[1].temperature = 31;
  await panel.choose('Down');
  t.match(panel.lines, [/^No name/, /bbbb2222/, /^31\.0°C/]);
  await panel.choose('Name', 'Up', 'Up', 'Save');
  t.same(named, [['28-0000bbbb2222', 'sparge']]);
  t.match(panel.lines[0], /^Probes/);
});

t.test('presses that are sent without waiting take effect in order, but a stop drops them', async (t) => {
  const panel = await startPanel({ recipes: ['pale-ale.xml'] });
  t.teardown(() => panel.close());
  await Promise.all(['heat', 'pump', 'heat', 'up+down'].map((keys) => panel.press(keys)));
  t.match([panel.kettle.stage, panel.lines[0]], ['idle', /^kettled idle/]);
  const waiting = ['pump', 'pump', 'pump', 'heat'].map((keys) => panel.press(keys));
  await Promise.all([...waiting, panel.kettle.ok('stop')]);
  t.equal(panel.kettle.stage, 'idle', 'the stop command too');
  await panel.press('up+down');
  await Promise.all(['pump', 'pump', 'pump', 'heat'].map((keys) => panel.press(keys)));
  t.match(panel.kettle.state, { session: { name: 'Garage Pale Ale' }, prompt: { id: 'water' } });
});
