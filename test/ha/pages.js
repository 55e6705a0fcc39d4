// Takes a picture of every page of the dashboard, to be looked at: npm run test:ha -- pages FOLDER [C|F] [RIG...]
import { mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../helpers/process.js';
import { openDashboard } from './browser.js';
import { HomeAssistant } from './home-assistant.js';
import { Kettled } from './kettled.js';
import { BITTER } from './stories/first-day.js';

const [folder, unit = 'C', ...rigs] = process.argv.slice(2);
const [WIDTH, HEIGHT, GAP, ACROSS] = [390, 1400, 12, 7];
mkdirSync(folder, { recursive: true });

const host = await new Kettled('brewery', await freePort()).start();
const home = await HomeAssistant.create();
if (unit === 'F') await home.ask('config/core/update', { unit_system: 'us_customary' });
await home.joinBroker(host.port, host.account);
const { browser, page, show } = await openDashboard(home, host, { height: HEIGHT });

async function tour(rig) {
  const kettle = await new Kettled(rig.replaceAll('-', ''), host.port, {
    joins: true,
    account: host.account,
    rig,
  }).start();
  await kettle.send('settings/set', { display: { unit } });
  await kettle.step(5);
  await home.allAvailable(kettle);
  kettle.install(home);
  const pictures = [];
  const take = async (view, scroll = 0) => {
    if (view) await show(view, kettle.id);
    await sleep(1500);
    await page.mouse.wheel(0, scroll);
    await sleep(300);
    pictures.push(`<img src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`);
  };
  await take('brew');
  await kettle.send('homeassistant/paste', { text: BITTER });
  await take('recipe');
  await take(null, HEIGHT);
  await take('brew');
  await kettle.send('brew/start');
  await kettle.brewUntil(({ stage, timer }) => stage === 'rest' && timer.elapsedSeconds > 600);
  await take('brew');
  await take(null, HEIGHT);
  await page.mouse.wheel(0, -HEIGHT);
  await kettle.brewUntil(({ prompt }) => prompt?.id === 'remove-malt');
  await take(null);
  await kettle.brewUntil(({ stage }) => stage === 'done');
  await take('past-brews');
  await kettle.send('thermostat/mode', 'heat');
  await kettle.step(60);
  for (const view of ['manual', 'more', 'calculators', 'settings']) await take(view);
  const [{ device_id }] = await home.entitiesOf(kettle.id);
  await page.goto(`${home.url}/config/devices/device/${device_id}`);
  await page.locator('ha-device-entities-card').first().waitFor();
  await take(null);
  await kettle.stop();

  const sheet = await browser.newPage({ viewport: { width: ACROSS * (WIDTH + GAP), height: HEIGHT } });
  for (let from = 0; from < pictures.length; from += ACROSS) {
    await sheet.setContent(
      `<body style="margin:0;display:flex;gap:${GAP}px">${pictures.slice(from, from + ACROSS).join('')}`,
    );
    await sheet.screenshot({ path: `${folder}/${rig}-${unit}-${from / ACROSS + 1}.png` });
  }
  await sheet.close();
}

for (const rig of rigs.length > 0 ? rigs : ['kettle']) await tour(rig);
await Promise.all([browser.close(), home.remove(), host.stop()]);
