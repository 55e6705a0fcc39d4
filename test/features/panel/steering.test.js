// Steering a brew, the other rigs, and recipes with quantities, by key presses.
import t from 'tap';
import { PALE_ALE, memoryStore } from '../../helpers/kettle.js';
import { labelsOf, startPanel } from './support.js';

const WHOLE = {
  name: 'Gose',
  water: { mashLitres: 17.5, spargeLitres: 12, spargeTemperature: 76 },
  grain: [{ name: 'Pils', grams: 4536 }],
  mashAdditions: [{ name: 'Lactic', amount: { value: 4, unit: 'ml' } }],
  strike: 20,
  rests: [
    { name: 'Acid rest', temperature: 20, minutes: 20, reminders: [{ name: 'Check pH', minutes: 19 }] },
    { temperature: 64, minutes: 40, infusion: { litres: 6, temperature: 95 } },
  ],
  mashOut: { name: 'Last', temperature: 76, minutes: 10, decoction: { litres: 5 } },
  sour: { temperature: 35, minutes: 2160 },
  boil: { minutes: 60, additions: [{ name: 'Saaz', grams: 25, minutes: 60 }] },
};

async function startedAt(from, options) {
  const panel = await startPanel({ schedule: PALE_ALE, ...options });
  await panel.kettle.ok('brew/start', { from });
  await panel.choose('Yes');
  return panel;
}

async function fromMenu(panel, ...items) {
  await panel.press('up+pump');
  await panel.open(...items);
}

const stepNamed = ({ kettle }, name) =>
  `${kettle.engine.plan().steps.findIndex((step) => step.name === name) + 1} ${name}`;

t.test('a brew is started from a step and steered from the menu', async (t) => {
  const panel = await startPanel({ schedule: PALE_ALE, kettle: { temperature: 66 } });
  const { kettle } = panel;
  await panel.choose('Setup');
  await panel.open('Plan', stepNamed(panel, 'Rest'), 'Start here');
  await panel.choose('Yes', 'Yes');
  await kettle.ok('timer/start');

  await fromMenu(panel, 'Add time');
  await panel.hold('up');
  await panel.choose('Down', 'OK');
  t.equal(kettle.state.timer.totalSeconds, 69 * 60);
  await fromMenu(panel, 'Plan');
  t.match(panel.lines, [/^Plan/, /^\d Rest/, /now 66\.0°C 69m$/]);
  await panel.open(stepNamed(panel, 'Boil'), 'Time');
  await panel.choose('Up', 'Save');
  t.equal(kettle.engine.schedule().boil.minutes, 61);
  await panel.choose('Back', 'Back', 'Back');

  await fromMenu(panel, 'Power limit');
  await panel.choose('Down', 'OK');
  t.match([kettle.state.powerLimit, panel.lines[2]], [95, /^Max 95%/]);
  await fromMenu(panel, 'Power limit');
  await panel.choose('Up', 'OK');
  t.equal(kettle.state.powerLimit, null);

  await fromMenu(panel, 'Pause, hold heat');
  t.match([kettle.state.holding, panel.lines[2]], [true, 'Paused; timer only']);
  await panel.choose('Exit');
  await fromMenu(panel, 'Sparge heater on');
  await panel.choose('Yes', 'Yes');
  t.ok(kettle.state.sparge);
  await fromMenu(panel, 'Sparge heater off');
  t.equal(kettle.state.sparge, null);

  await fromMenu(panel, 'Plan', stepNamed(panel, 'Mash-out'), 'Go there');
  t.equal(kettle.stage, 'rest', 'it asks first');
  await panel.choose('Yes');
  t.equal(kettle.stage, 'mash-out');
  await fromMenu(panel, 'Go back');
  await panel.choose('Yes');
  t.equal(kettle.stage, 'rest');
  t.same(kettle.errors, []);
});

t.test('a refusal names no command', async (t) => {
  const panel = await startedAt('dough-in');
  await fromMenu(panel, 'Power limit');
  await panel.choose('Down');
  const { refused } = await panel.press('pump');
  t.match(refused, /has no power to limit.*most mash power\.$/);
  t.match(panel.lines[0], 'Dough-in has no');
});

for (const [unit, expected] of Object.entries({
  C: ['Fill 17.5L', 'malt 4.54kg', 'Add 6L at 95.0°C', 'Boil 5L of mash', 'and sparge 12L 76°C', 'Saaz 25g'],
  F: ['Fill 4.62gal', 'malt 10lb', '1.59gal at 203.0°F', 'Boil 1.32gal of mash', 'Sparge 3.17gal 169°F', 'Saaz 0.88oz'],
})) {
  t.test(`prompts and additions give their quantities with °${unit}`, async (t) => {
    const panel = await startPanel({ schedule: WHOLE, settings: { display: { unit } }, kettle: { temperature: 20 } });
    const { kettle } = panel;
    const [fill, malt, infusion, decoction, sparge, hop] = expected;
    const skipTo = async (prompt) => {
      while (kettle.prompt !== prompt) await kettle.ok('brew/skip');
    };
    await panel.choose('Auto', 'Go');
    t.match(panel.lines[0], fill);
    await panel.choose('More');
    t.match(panel.lines[0], 'Fill the kettle');
    await panel.choose('OK', 'Yes');
    await skipTo('add-malt');
    t.match(panel.lines, [/^Dough-in/, malt, 'Add Lactic 4ml']);
    await panel.choose('Added', 'OK');
    await kettle.ok('timer/start');
    await panel.waitFor(/Now: Check pH/);
    await panel.press('heat+pump');
    await skipTo('infuse');
    t.match(panel.lines[1], infusion);
    await panel.choose('Elem');
    await skipTo('decoct');
    t.match(panel.lines[1], decoction);
    await panel.choose('OK');
    await skipTo('remove-malt');
    t.match(panel.lines[2], sparge);
    await panel.choose('OK');
    await panel.waitFor(/Pitch/);
    await panel.choose('OK');
    t.match(panel.lines[0], /^Souring +36h00$/);
    await skipTo('unseal');
    t.match(panel.lines[1], 'Take the lid off');
    await panel.choose('OK');
    await kettle.ok('brew/skip');
    t.match(panel.lines[1], hop);
  });
}

t.test('the schedule editor keeps what it does not ask about', async (t) => {
  const panel = await startPanel({ schedule: WHOLE });
  const expected = structuredClone(panel.kettle.engine.schedule());
  await panel.choose('Setup');
  await panel.open('Automation');
  await panel.choose('Next', 'Next', 'Down', 'Down', 'More', 'Next', 'Done', ...Array(5).fill('Next'), 'Done', 'Yes');
  expected.rests[0].minutes = expected.rests[0].reminders[0].minutes = 18;
  t.same(panel.kettle.engine.schedule(), expected);
});

for (const [rig, heater, question, letter] of [
  ['rims', 'tube', /tun.*\nPump and tube full/, 'T'],
  ['herms', 'sparge', /tun.*\nTank element covered/, 'S'],
]) {
  t.test(`a ${rig} is asked about its own vessels, and Heat is the tun's heater`, async (t) => {
    const panel = await startPanel({ rigName: rig, schedule: PALE_ALE });
    const { kettle } = panel;
    await panel.choose('Man', 'Heat', 'Pump');
    await panel.wait(5);
    t.match(kettle.state.manual, { [heater]: true, primary: false });
    t.match(panel.lines[2], new RegExp(`^${letter} P +wort \\d`));
    await panel.choose('Heat');
    t.equal(kettle.state.manual[heater], false);
    await panel.press('up+down');

    await panel.choose('Auto', 'Go');
    t.match(panel.text, question);
    await panel.choose('Yes');
    await kettle.ok('brew/goto', 'rest-1');
    kettle.step(70, { mash: 40, outlet: 42 });
    await kettle.ok('buzzer/silence');
    t.match(panel.lines, [/^Mash/, /^40\.0 >/, / 42\.0°C$/]);
    await kettle.ok('brew/goto', 'malt-out');
    t.match(panel.text, /Wort covers\nboil kettle element\?/);
    await kettle.ok('brew/abort');
    await kettle.ok('brew/start', { from: 'boil' });
    t.match(panel.text, /Boil kettle.*\nelement covered/);
  });
}

t.test('a manual run is told to end with its countdown', async (t) => {
  const panel = await startPanel({ kettle: { temperature: 65 } });
  await panel.choose('Man', 'Pump');
  await fromMenu(panel, 'Countdown, then off');
  await panel.hold('down');
  await panel.hold('down');
  await panel.hold('down');
  await panel.choose('OK');
  await panel.wait(5);
  t.match([panel.lines[0], panel.kettle.state.manual], [/^Manual, off in +0:5\d$/, { pump: true, thenOff: true }]);
  await panel.wait(60);
  t.match(panel.lines[0], 'kettled idle');
});

t.test('the unattended warning covers any page, and the key that answers it does nothing else', async (t) => {
  const panel = await startPanel({ limits: { manualHeatMinutes: 12 } });
  await panel.choose('Man', 'Heat');
  await panel.waitFor(/Anyone there/);
  await panel.press('heat');
  t.match(panel.kettle.state, { manual: { primary: true }, warnings: { length: 0 } });
  await panel.press('up+pump');
  await panel.waitFor(/Anyone there/);
});

t.test('the boil is announced at once, and leaves the keys alone', async (t) => {
  const panel = await startedAt('to-boil', { kettle: { temperature: 88 } });
  await panel.press('up+pump');
  await panel.waitFor(/Boil soon/);
  t.match([panel.kettle.stage, labelsOf(panel.lines)], ['to-boil', ['Up', 'Down']]);
  await panel.waitFor(/Add Magnum/);
  t.notMatch(panel.text, /Boil soon/);
});

t.test('a stand that waits for a key says so, and a stop is not taken for that key', async (t) => {
  const panel = await startedAt('chill-1', { kettle: { temperature: 81 } });
  const { kettle } = panel;
  await panel.waitFor(/Heat waits for a key/);
  t.equal(kettle.step(600).primary, 0);
  const told = [];
  kettle.engine.events.on('state', ({ holdUp, prompt }) => told.push([holdUp, prompt?.id]));
  await panel.press('up+down');
  t.same(told[0], [null, 'resume']);
});

t.test('a change that was not stored says so', async (t) => {
  const store = memoryStore();
  const panel = await startedAt('rest-1', { store });
  store.failing = true;
  t.match(await panel.press('up'), { warning: /not stored/, lines: [/^Mash/, /66\.5/, 'Done, but NOT STORED'] });
});
