// One brew day by key presses, and everything that can be learnt from its screens.
import { readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { Display } from '../../../dist/drivers/lcd/display.js';
import { ALARM_IDS, KEYS, PROMPT_CHOICES, STAGES } from '../../../dist/service/api/types.js';
import { FIRST_VIEW, follow, linesOf, press, screenOf } from '../../../dist/service/features/panel/panel.js';
import { transliterate } from '../../../dist/service/features/panel/transliterate.js';
import { Hd44780 } from './hd44780.js';
import { labelsOf } from './support.js';
import { tour } from './tour.js';

const LCD_LINE = /^[ -[\]-}°]{20}$/;
const LONG_NAME = 'Hallertauer Mittelfrüh Щедрый Ζύθος 啤酒 🍺 with a name that goes on and on';

const moments = [];
const { screens, published, brewed, errors } = await tour('C', ({ engine }) =>
  moments.push({
    state: engine.state(),
    settings: engine.settings(),
    schedule: engine.schedule(),
    plan: engine.plan(),
    recipes: engine.retained('recipes'),
    info: engine.info(),
    address: '192.168.100.200:1883',
  }),
);

t.test('a whole brew runs on key presses alone, from choosing the recipe to the end', async (t) => {
  const { state, events, sent } = brewed;
  const of = (type) => events.filter((event) => event.type === type);
  // steering.test.js has a recipe with these.
  const [stages, prompts] = [['sour'], ['infuse', 'decoct', 'pitch', 'unseal']];
  t.same(
    new Set([...of('stage').map(({ stage }) => stage), ...stages]),
    new Set(STAGES.slice(1, STAGES.indexOf('done') + 1)),
  );
  t.same(new Set([...of('prompt').map(({ id }) => id), ...prompts]), new Set(Object.keys(PROMPT_CHOICES)));
  t.match(of('done'), [{ text: /Garage Pale Ale/ }]);
  t.same(
    state.additions.map(({ status }) => status),
    Array(4).fill('added'),
  );
  for (const { name } of state.additions)
    t.ok(
      published.some((lines) => lines.join().includes(name)),
      `${name} was shown`,
    );
  t.same(
    sent.filter(({ reply }) => reply.status !== 'ok'),
    [],
    'no key was refused',
  );
  t.same(errors, []);
});

/** Each different screen within `depth` presses of the home screen. */
function explore(facts, depth) {
  const found = new Map();
  const presses = KEYS.flatMap((key) => [false, true].map((long) => ({ keys: [key], long })));
  presses.push({ keys: ['heat', 'pump'], long: false }, { keys: ['up', 'pump'], long: false });
  let views = [follow(FIRST_VIEW, facts.state)];
  for (let level = 0; level <= depth; level++) {
    views = views.flatMap((view) => {
      const screen = screenOf(facts, view);
      // Screens that differ only in a value being edited are one screen.
      const key = linesOf(screen)
        .join('\n')
        .replace(/ *\[.*\]/, '');
      if (found.has(key)) return [];
      found.set(key, screen);
      return presses.map((each) => press(facts, view, each).view);
    });
  }
  return [...found.values()];
}

function variant(facts, unit, name) {
  const rename = (key, value) => (name && (key === 'name' || key === 'probe') ? name : value);
  const copy = JSON.parse(JSON.stringify(facts), rename);
  copy.settings = { ...facts.settings, display: { unit } };
  if (copy.state.prompt) copy.state.prompt.text = copy.state.prompt.text.replace('°C', `°${unit}`);
  if (name) copy.recipes = [name, `${name} II`];
  return copy;
}

t.test('every screen fits 20x4 in °C and °F, with long names too', async (t) => {
  const [idle, manual] = [
    moments.find(({ state }) => state.stage === 'done'),
    moments.find(({ state }) => state.manual),
  ];
  const alarms = ALARM_IDS.map((id) => ({
    ...manual,
    state: { ...manual.state, alarms: [{ id, text: 'Some text.' }] },
  }));
  const [misfits, seen] = [[], new Set()];
  for (const unit of ['C', 'F']) {
    for (const name of [null, LONG_NAME]) {
      for (const moment of [...moments, ...alarms]) {
        const facts = variant(moment, unit, name);
        for (const screen of explore(facts, moment === idle ? 60 : 2)) {
          const lines = linesOf(screen);
          const labels = labelsOf(lines).filter(Boolean);
          const problems = [
            !(lines.length === 4 && lines.every((line) => LCD_LINE.test(line))) && 'is not 20x4',
            (screen.rows.length > 3 || (!name && screen.rows.some((row) => row.length > 20))) && 'is cut',
            String(lines[3].trim().split(/ +/)) !== String(labels) && 'has labels that touch',
            lines.join().includes(unit === 'C' ? '°F' : '°C') && 'has the wrong unit',
            /undefined|NaN|null|Infinity/.test(lines.join()) && 'shows a non-value',
          ];
          misfits.push(...problems.filter(Boolean).map((problem) => `${problem}: ${lines.join('|')}`));
          seen.add(lines.join('|'));
        }
      }
    }
  }
  t.same([...new Set(misfits)], []);
  for (const deep of [
    'Save the schedule?',
    'Stand 1 hop',
    'Default 210.2°F',
    'Hallertauer Mittelf.',
    'ALARM Output fault',
  ])
    t.ok(
      [...seen].some((text) => text.includes(deep)),
      `the search got as far as "${deep}"`,
    );
  t.comment(`${seen.size} different screens`);
});

t.test('a long name gives way to the figures', async (t) => {
  const due = moments.find(({ state }) => state.additions[0]?.status === 'due');
  const facts = variant(due, 'F', LONG_NAME);
  t.match(linesOf(screenOf(facts, FIRST_VIEW)), [
    /^Boil +21\d\.\d°F \d\d:\d\d$/,
    'Hallertauer Mittelf.',
    /=OK +0\.71oz$/,
  ]);
});

t.test('on no home screen does one short press skip, abort or discard, but for STP once the time is up', async (t) => {
  const risky = moments.flatMap((facts) =>
    KEYS.flatMap((key) => {
      const { send } = press(facts, follow(FIRST_VIEW, facts.state), { keys: [key], long: false });
      const danger = /skip|abort|discard|brew\/start|autotune\/start|alarm\/clear|"resume"/.test(JSON.stringify(send));
      return danger ? [`${facts.state.timer?.state} ${key}`] : [];
    }),
  );
  t.same(risky, ['overtime heat']);
});

t.test("the driver's bytes, decoded by a model of the HD44780, give the same lines", async (t) => {
  const lcd = new Hd44780(() => performance.now());
  const display = new Display({ bus: 1, address: 0x27 }, t.fail, async () => lcd.bus);
  const named = moments.map((facts) => linesOf(screenOf(variant(facts, 'F', LONG_NAME), FIRST_VIEW)));
  const decoded = [];
  for (const lines of [...published, ...named]) {
    display.show(lines);
    await display.written();
    decoded.push(lcd.lines);
  }
  await display.close();
  t.same(decoded, [...published, ...named]);
  t.same(lcd.violations, []);
});

t.test('letters that the display lacks are transliterated', async (t) => {
  const spellings = {
    'Kölsch Weiße': 'Kolsch Weisse',
    'Žatecký Łódź Øl Æble': 'Zatecky Lodz Ol Aeble',
    'Жигулёвское Щи': 'Zhigulyovskoe Shchi',
    'Ζύθος Ψάθα': 'Zythos Psatha',
    'Bia Hơi ½ “ﬁne” – 66℃': 'Bia Hoi 1/2 "fine" - 66°C',
    'Mu\u0308nchen\u200b': 'Munchen',
    '啤酒 🍺\x1b\n~\\': '?? ?  -/',
  };
  t.same(Object.keys(spellings).map(transliterate), Object.values(spellings));
});

t.test('docs/panel.md shows the real screens (KETTLED_UPDATE=1 redraws them)', async (t) => {
  const file = new URL('../../../docs/panel.md', import.meta.url);
  const page = readFileSync(file, 'utf8');
  const drawn = [];
  // A block's first line names its screens.
  const redrawn = page.replace(/(?<=```text\n)(.+)\n[^`]*/g, (_, captions) => {
    const names = captions.trim().split(/ {2,}/);
    const edge = '─'.repeat(20);
    const boxes = names.map((name) => [
      name,
      `┌${edge}┐`,
      ...screens.get(name).map((line) => `│${line}│`),
      `└${edge}┘`,
    ]);
    drawn.push(...names);
    return boxes[0]
      .map(
        (_, row) =>
          `${boxes
            .map((box) => box[row].padEnd(24))
            .join('')
            .trimEnd()}\n`,
      )
      .join('');
  });
  // A better control law moves the simulated figures, and need not redraw the page.
  const withoutFigures = (text) => text.replace(/ *\d[\d.:]* */g, '0');
  if (process.env.KETTLED_UPDATE) writeFileSync(file, redrawn);
  else t.equal(withoutFigures(page), withoutFigures(redrawn));
  t.same(drawn.sort(), [...screens.keys()].sort());
});
