// The screen and keys of `watch`, on a controller in this process.
import { stripVTControlCharacters } from 'node:util';
import t from 'tap';
import { Console } from '../../dist/service/cli/watch/console.js';
import { screenRows } from '../../dist/service/cli/watch/screen.js';
import { PALE_ALE, startKettle } from '../helpers/kettle.js';

async function watching(options) {
  const kettle = await startKettle({ schedule: PALE_ALE, ...options });
  const { engine } = kettle;
  const facts = () =>
    Object.fromEntries(['state', 'settings', 'info', 'plan', 'schedule'].map((name) => [name, engine[name]()]));
  const view = new Console(facts());
  const rows = (columns = 80, height = 24) => {
    view.follow(facts());
    return screenRows(view, columns, height).map(stripVTControlCharacters);
  };
  /** Keys with spaces between them. */
  const type = async (keys) => {
    for (const key of keys.split(' ')) {
      view.follow(facts());
      const call = view.press(key);
      if (call) await kettle.ok(call.command, call.payload);
    }
  };
  const choose = async (name) => {
    for (let moves = 0; !rows().some((row) => row.includes('>') && row.includes(name)); moves++) {
      if (moves > 200) throw new Error(`No ${name} in\n${rows().join('\n')}`);
      await type('down');
    }
    await type('enter');
  };
  return { kettle, view, rows, type, choose, text: () => rows().join('\n') };
}

t.test('the steps are counted as the plan lists them', async (t) => {
  const { kettle, text } = await watching();
  await kettle.ok('brew/start');
  t.match(text(), `step 1 of ${kettle.engine.plan().steps.length}\n`);
});

t.test('a brew is edited, started from a step and steered by keys', async (t) => {
  const { kettle, type, choose, text } = await watching({ settings: { display: { unit: 'F' } } });
  t.match(text(), /Plan +Pale ale[^]*Rest +150\.8 °F +60 min[^]*Boil/);
  await type('e');
  await choose('Rest');
  await type('enter 1 4 9 enter g');
  t.equal(kettle.engine.schedule().rests[0].temperature, 65);
  await choose('Rest');
  t.equal(kettle.stage, 'idle', 'it asks first');
  await type('y 1 + 1 0 enter - 2 , 5 enter');
  t.match(text(), /▶ Rest +149 °F +68 min +now[^]*/);
  t.match(text(), /Magnum, 0\.71 oz/);
  await type('e');
  await choose('Boil');
  await choose('Cascade');
  await type('1 5 enter l 6 0 enter h');
  t.equal(kettle.engine.schedule().boil.additions[1].minutes, 15);
  t.match(kettle.state, { powerLimit: 60, holding: true });
  await type('r l enter w y 1');
  t.match(kettle.state, { powerLimit: null, paused: false, sparge: {} });
  await type('w n n');
  t.match([kettle.stage, kettle.state.sparge], ['rest', null]);
  await type('n y');
  t.equal(kettle.stage, 'mash-out');
  await type('b y');
  t.equal(kettle.stage, 'rest');
  await type('g');
  await choose('Boil');
  await type('y');
  t.equal(kettle.prompt, 'remove-malt');
  await type('x s 2 escape');
  t.equal(kettle.prompt, 'resume', 'stop works inside a question, and a discard asks first');
});

t.test('a number that is being typed does not answer a prompt that opens meanwhile', async (t) => {
  const { kettle, type, text } = await watching();
  await kettle.ok('brew/start', { from: 'mash-out' });
  await type('1 +');
  await kettle.ok('brew/skip');
  await type('1 0');
  t.match([kettle.prompt, text()], ['remove-malt', /nothing was changed/]);
  await type('enter 1');
  t.equal(kettle.stage, 'to-boil');
});

t.test('what is no number is not sent, and nothing is while kettled is away', async (t) => {
  const { kettle, view, type, text } = await watching();
  await type('u 6 . . 5 enter');
  t.match(text(), /Type a number/);
  await type('backspace backspace backspace 0 enter 5 enter y n y');
  t.match(kettle.state, { target: 60, manual: { primary: true, pump: false, minutes: 5, thenOff: true } });
  t.match(text(), /then all off/);
  view.online = false;
  await type('s');
  t.match([kettle.stage, text()], ['manual', /nothing was sent/]);
});

t.test('a long plan folds to the terminal, and the prompt and keys stay in sight', async (t) => {
  const rests = Array.from({ length: 60 }, (_, at) => ({
    name: `\x1b[2J${'x'.repeat(at)}`,
    temperature: 60,
    minutes: 1,
  }));
  const { kettle, rows, type, view } = await watching({ schedule: { ...PALE_ALE, rests } });
  await kettle.ok('brew/start');
  view.note({ label: '10:00:00', text: 'Something happened.' });
  for (const [columns, height] of [
    [80, 24],
    [40, 16],
    [120, 100],
  ]) {
    const shown = rows(columns, height);
    t.ok(shown.length <= height && shown.every((row) => row.length <= columns), `${columns}x${height}`);
    t.match(shown.join('\n'), /Fill the kettle[^]*1 ok[^]*q quit/);
  }
  await type(Array(9).fill('pagedown').join(' '));
  t.match(rows().join('\n'), /to (\d+) of \1 [^]*> +Finish/);
});

t.test('a rig with a grain probe shows the mash and the wort', async (t) => {
  for (const [rig, wort] of Object.entries({ 'all-in-one': 'kettle', rims: 'outlet', herms: 'outlet' })) {
    const { kettle, type, text } = await watching({ rig });
    await kettle.ok('brew/start', { from: 'rest-1' });
    await type('1');
    kettle.step(3, { mash: 40, [wort]: 42 });
    t.match(text(), /Mash +40 °C, target 66 °C.*\nWort +42 °C/, rig);
  }
});
