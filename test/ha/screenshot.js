// Takes the picture in docs/: npm run test:ha -- screenshot
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../helpers/process.js';
import { openDashboard } from './browser.js';
import { HomeAssistant } from './home-assistant.js';
import { Kettled } from './kettled.js';

const [WIDTH, HEIGHT, GAP] = [390, 844, 16];

const kettle = await new Kettled('brewery', await freePort()).start();
const home = await HomeAssistant.create();
await home.joinBroker(kettle.port, kettle.account);
await home.allAvailable(kettle);
kettle.install(home);
await kettle.send('homeassistant/paste', { text: readFileSync('examples/recipes/pale-ale.xml', 'utf8') });
const { browser, page, show } = await openDashboard(home, kettle, { height: HEIGHT, scale: 2 });

async function picture(view) {
  await home.shows('sensor.brewery_notice', 'unknown', 60);
  await show(view);
  await sleep(5000);
  return `<img width="${WIDTH}" src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`;
}

await kettle.step(5);
const recipe = await picture('recipe');
await kettle.send('brew/start');
await kettle.brewUntil(({ stage, timer }) => stage === 'boil' && timer.remainingSeconds < 23 * 60);
const boil = await picture('brew');
await kettle.brewUntil(({ stage }) => stage === 'done');
await kettle.send('log/gravity', '1.051');
const past = await picture('past-brews');

const sheet = await browser.newPage({ viewport: { width: 3 * WIDTH + 2 * GAP, height: HEIGHT } });
await sheet.setContent(`<body style="margin:0;display:flex;gap:${GAP}px">${boil}${recipe}${past}`);
await sheet.screenshot({ path: 'docs/images/dashboard.png', omitBackground: true });
await Promise.all([browser.close(), home.remove(), kettle.stop()]);
