// A brew day at the panel. Once the recipes are imported, nothing is sent but key presses and simulated faults.
import { startPanel } from './support.js';

const SETTINGS = {
  mash: { skipIodine: false },
  whirlpool: { when: 'hot' },
  sparge: { enabled: true, controlled: true },
};

async function brew(panel, see) {
  see('Idle');
  await panel.choose('Setup');
  see('Setup');
  await panel.choose('OK');
  see('Recipe');
  await panel.open('Garage Pale Ale');
  see('Start');
  await panel.choose('Delay', 'Up');
  see('Delay');
  await panel.choose('OK');
  see('Water');
  await panel.choose('Yes');
  see('Sparge water');
  await panel.choose('Yes');
  see('Priming');
  await panel.waitFor(/Delayed start/);
  see('Waiting');
  await panel.waitFor(/Strike/);
  await panel.wait(600);
  see('Strike');
  await panel.waitFor(/Add malt/);
  see('Dough-in');
  await panel.choose('OK');
  await panel.wait(900);
  see('Mash');
  await panel.hold('pump');
  see('Paused');
  await panel.choose('Exit');
  await panel.hold('heat');
  see('Long STP');
  await panel.choose('Menu');
  see('Menu');
  await panel.open('Plan');
  see('The plan');
  await panel.choose('OK');
  see('A step');
  await panel.choose('Back', 'Back');
  await panel.open('Add time');
  await panel.hold('up');
  see('Add time');
  await panel.choose('Back', 'Back', 'Ext');
  see('Extended');
  await panel.waitFor(/\*/);
  await panel.wait(90);
  see('Time is up');
  await panel.choose('STP');
  await panel.waitFor(/Iodine/);
  see('Iodine test');
  await panel.choose('M.Out');
  await panel.press('up+down');
  see('Resume');
  await panel.choose('Yes');
  see('Resume, second step');
  await panel.choose('Yes');
  await panel.waitFor(/Remove malt/);
  see('Malt out');
  await panel.choose('OK');
  await panel.wait(300);
  see('To the boil');
  await panel.waitFor(/^Boil/);
  see('An addition is due');
  await panel.press('heat+pump');
  await panel.wait(300);
  see('Boil');
  await panel.choose('Pause');
  see('Boil paused');
  await panel.choose('Run');
  for (await panel.waitFor(/=OK|Chill/); !panel.text.includes('Chill'); await panel.waitFor(/=OK|Chill/))
    await panel.press('heat+pump');
  see('Chill');
  while (panel.text.includes('Added')) await panel.choose('Added');
  await panel.choose('OK');
  see('Chilling');
  await panel.waitFor(/Stand/);
  while (panel.text.includes('=OK')) await panel.press('heat+pump');
  see('Hop stand');
  await panel.waitFor(/whirlpool\?/);
  see('Whirlpool');
  await panel.choose('OK');
  await panel.waitFor(/Cool to/);
  see('Cool');
  await panel.choose('OK');
  await panel.waitFor(/END/);
  see('Finish');
  await panel.choose('END');
  see('Done');
}

async function others(panel, see) {
  await panel.choose('Setup');
  await panel.open('Automation');
  see('Automation');
  await panel.choose('Next', 'Next');
  see('A rest');
  await panel.choose('Done', 'Next', 'Next', 'Next', 'Next');
  see('A hop');
  await panel.press('up+down');
  await panel.choose('Setup');
  await panel.open('Settings');
  see('Settings');
  await panel.open('Boil');
  see('A group');
  await panel.choose('OK', 'Down');
  see('A setting');
  await panel.press('up+down');
  await panel.choose('Man', 'Heat', 'Pump');
  await panel.wait(3600);
  see('Manual mode');
  await panel.press('heat+pump');
  await panel.hold('up');
  see('Countdown');
  await panel.press('heat+pump');
  await panel.hold('heat');
  see('Long Heat');
  await panel.choose('Yes');
  await panel.wait(300);
  see('Autotune');
  await panel.choose('Quit', 'Yes');
  await panel.kettle.ok('sim/fault', 'stop-button');
  await panel.waitFor(/ALARM/);
  see('Alarm');
  await panel.choose('Clear', 'Yes');
  see('A refusal');
  await panel.choose('OK', 'No', 'Mute');
  see('Muted');
}

/** Resolves to the screens by name, every set of lines that was published, and the kettle as the brew left it. */
export async function tour(unit, onScreen = () => {}) {
  const panel = await startPanel({ recipes: ['pale-ale.xml'], settings: { ...SETTINGS, display: { unit } } });
  const [screens, published, sent] = [new Map(), [], []];
  const { events } = panel.kettle.engine;
  events.on('retained', (name, payload) => name === 'panel' && published.push(payload.lines));
  events.on('reply', (name, reply) => sent.push({ name, reply }));
  const see = (name) => {
    screens.set(name, panel.lines);
    onScreen(panel.kettle);
  };
  await panel.wait(1);
  await brew(panel, see);
  const brewed = { state: panel.kettle.state, events: [...panel.kettle.events], sent: [...sent] };
  await others(panel, see);
  await panel.close();
  return { screens, published, brewed, errors: panel.kettle.errors };
}
