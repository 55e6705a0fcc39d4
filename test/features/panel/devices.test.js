// The buttons and the display, on a clock that only the test moves.
import { mock } from 'node:test';
import t from 'tap';
import { Display } from '../../../dist/drivers/lcd/display.js';
import { addressOf } from '../../../dist/service/features/panel/address.js';
import { Keypad } from '../../../dist/service/features/panel/keypad.js';
import { PALE_ALE } from '../../helpers/kettle.js';
import { Hd44780 } from './hd44780.js';
import { startPanel } from './support.js';

let now = 0;
const nowMs = () => now;
t.beforeEach(() => mock.timers.enable({ apis: ['setTimeout'] }));
t.afterEach(() => mock.timers.reset());

async function pass(ms) {
  for (const end = now + ms; now < end;) {
    await new Promise(setImmediate);
    const step = end - now > 1000 ? 100 : 5;
    now += step;
    mock.timers.tick(step);
  }
  await new Promise(setImmediate);
}

/** Plays a script such as "+up 100 -up": edges, and milliseconds between them. */
async function play(edge, script) {
  for (const word of `${script} 50`.split(' ')) {
    if (/^\d/.test(word)) await pass(Number(word));
    else edge(word.slice(1), word[0] === '+');
  }
}

async function pressesOf(script) {
  const presses = [];
  const keypad = new Keypad(
    ({ keys, long }) => presses.push({ name: `${long ? 'long ' : ''}${keys.join('+')}`, at: now }),
    nowMs,
  );
  await play((key, down) => keypad.edge(key, down), script);
  keypad.close();
  return presses;
}

t.test('edges become presses', async (t) => {
  const scripts = [
    ['a bouncing contact is one press', '+heat 5 -heat 5 +heat 100 -heat 5 +heat 5 -heat', ['heat']],
    ['a spike of one reading is none', '+heat 25 -heat', []],
    ['a long press is not a short one as well', '+pump 3000 -pump', ['long pump']],
    ['a chord is neither of its keys', '+pump 100 +heat 1500 -pump 100 -heat', ['heat+pump']],
    ['a chord with Down does not repeat', '+down 100 +heat 900 -heat 900 -down', ['down+heat']],
    ['a stop does not wait for the release', '+down +up', ['up+down']],
    ['a flat hand switches nothing on the way', '+heat 60 +up 60 +pump 200 -heat -up -pump', ['up+heat+pump']],
    ['a stop works with a key stuck down', '+heat 1100 +up 50 +down', ['long heat', 'up+down+heat']],
  ];
  for (const [name, script, wanted] of scripts)
    t.same(
      (await pressesOf(script)).map((press) => press.name),
      wanted,
      name,
    );
});

t.test('a held key repeats faster and faster, then in tens, and a stuck one gives up', async (t) => {
  const presses = await pressesOf('+up 900 900 900 900 60000');
  const gaps = presses.slice(1, 20).map(({ at }, index) => at - presses[index].at);
  t.same(
    gaps,
    gaps.toSorted((a, b) => b - a),
  );
  t.same([gaps[0], gaps.at(-1)], [250, 80]);
  t.same([presses[24].name, presses[25].name, presses.length], ['up', 'long up', 151]);
});

t.test('a button that went down before a question could be read does not answer it', async (t) => {
  const panel = await startPanel({ nowMs, schedule: { ...PALE_ALE, strike: 16 } });
  const { kettle, edge } = panel;
  await play(edge, '800 +heat 80 -heat 80 +heat 80 -heat');
  t.match([kettle.stage, panel.lines[0]], ['idle', /^Start this brew/], 'a double tap');
  await play(edge, '800 +heat 80 -heat 800 +heat 80 -heat');
  await kettle.brewUntil('strike');
  await play(edge, '800 +heat 200');
  await panel.waitFor(/Add malt/);
  await play(edge, '2000 -heat');
  t.equal(kettle.prompt, 'add-malt', 'a long press that began on the screen before');
  await play(edge, '+heat 80 -heat');
  t.equal(kettle.stage, 'rest');
  await play(edge, '+up +down 80 -up -down');
  t.equal(kettle.prompt, 'resume', 'but a stop is never too early');
});

t.test('holding Down on the idle screen enters manual mode and leaves the target alone', async (t) => {
  const { kettle, edge } = await startPanel({ nowMs });
  await play(edge, '800 +down 2000 -down');
  t.match(kettle.state, { mode: 'manual', target: 65 });
  await play(edge, '+down 900 -down');
  t.equal(kettle.state.target, 64);
});

t.test('a question that is left open during a brew goes away', async (t) => {
  const panel = await startPanel({ nowMs });
  await panel.choose('Man');
  await panel.hold('heat');
  await pass(59_000);
  t.match(panel.text, /autotune/);
  await pass(1000);
  t.match(panel.text, /^Manual/);
});

t.test('the address is the one that the broker listens on', async (t) => {
  t.equal(addressOf({ simulate: true, mqtt: { port: 1883 } }), '127.0.0.1:1883');
  t.equal(addressOf({ mqtt: { host: '192.168.100.200', port: 18830 } }), '192.168.100.200');
});

const LINES = ['Mash 1/1       46:03', '66.0 > 66.0°C    12%', 'Pump on             ', 'Up   Down STP  PmPus'];
const LATER = LINES.with(0, 'Mash 1/1       45:59');

async function startDisplay(t, prepare = () => {}) {
  const [lcd, warnings] = [new Hd44780(nowMs), []];
  prepare(lcd);
  const display = new Display(
    { bus: 1, address: 0x27 },
    (text) => warnings.push(text),
    async () => lcd.bus,
  );
  display.show(LINES);
  t.equal(lcd.writes.length, 0, 'show() writes nothing in its own turn');
  await pass(100);
  return { lcd, display, warnings };
}

t.test('only changed characters are written, in writes of under 5 ms', async (t) => {
  const { lcd, display } = await startDisplay(t);
  t.same([lcd.lines, lcd.characters], [LINES, 80]);
  display.show(LINES.map((line) => line.toUpperCase()));
  display.show(LATER);
  await pass(5);
  t.same([lcd.lines, lcd.characters], [LATER, 83]);
  t.ok((Math.max(...lcd.writes) + 1) * 90 < 5000);
  t.same(lcd.violations, []);
});

t.test('a garbled display comes right by itself', async (t) => {
  const { lcd, warnings } = await startDisplay(t);
  const upsets = [
    () => lcd.powerOn(),
    ...Array.from({ length: 16 }, (_, nibble) => () => lcd.strobe(0, nibble)),
    ...[0x01, 0x05, 0x08, 0x0f, 0x18, 0x20, 0x30].map((code) => () => lcd.execute(code)),
    () => lcd.cgram.fill(0),
  ];
  const after = [];
  for (const upset of upsets) {
    upset();
    now += 15_000;
    mock.timers.tick(15_000);
    await pass(100);
    after.push(lcd.lines);
  }
  t.same(
    after,
    upsets.map(() => LINES),
  );
  t.same([lcd.violations, warnings], [[], []]);
});

t.test('an unplugged display gives one warning, and is written again when it is back', async (t) => {
  const { lcd, display, warnings } = await startDisplay(t, (absent) => (absent.plugged = false));
  for (const lines of [LINES, LATER]) {
    lcd.plugged = false;
    display.show([...lines].reverse());
    await pass(7000);
    display.show(lines);
    t.match(warnings.splice(0), { length: 1, 0: /^Cannot use the LCD: nothing answers at 0x27 on \/dev\/i2c-1/ });
    lcd.plugged = true;
    lcd.powerOn();
    await pass(2000);
    await pass(200);
    t.same([lcd.lines, warnings.splice(0), lcd.violations], [lines, [null], []]);
  }
});

t.test('a bus that hangs does not hold up a stop', async (t) => {
  const { display } = await startDisplay(t, ({ bus }) => (bus.i2cWrite = bus.close = () => new Promise(() => {})));
  let closed = false;
  void display.close().then(() => (closed = true));
  await pass(500);
  t.ok(closed);
});

t.test('a display that is configured but missing is a warning, and the kettle goes on', async (t) => {
  const panel = await startPanel({ nowMs, config: { panel: { lcd: { bus: 9999, address: 0x27 } } } });
  await panel.choose('Man', 'Heat');
  for (let tries = 0; tries < 100 && panel.kettle.state.warnings.length === 0; tries++) await pass(2000);
  t.match(panel.kettle.state.warnings, [{ id: 'lcd', text: /^Cannot use the LCD: .*(i2c-9999|i2c-bus)/ }]);
  t.ok(panel.kettle.step(10).primary > 0);
  await panel.close();
});
