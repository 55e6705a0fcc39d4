// Runs each scenario on Node-RED 4 and 5. A scenario is a story told in checks, so it ends at its first failure.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { launchBrowser, openPage } from './support/browser.js';
import { startKettled } from './support/kettled.js';
import { startNodeRed } from './support/node-red.js';
import { startReceiver } from './support/receiver.js';

const text = { type: 'string' };
const { values: options } = parseArgs({ options: { only: text, grep: text, screenshots: text } });
const scenarios = readdirSync(new URL('scenarios', import.meta.url)).filter((file) =>
  file.includes(options.grep ?? ''),
);
const scratch = mkdtempSync(join(tmpdir(), 'kettled-node-red-'));
const browser = await launchBrowser();
let [passed, failed] = [0, 0];

async function runScenario(version, file) {
  const title = `Node-RED ${version}, ${file.replace('.js', '')}`;
  const folder = mkdtempSync(join(scratch, 'scenario-'));
  const started = [];
  const keep = async (starting) => started[started.push(await starting) - 1];
  let current = 'setting up';

  const context = {
    version,
    folder,
    keep,
    nodeRed: (settings) => keep(startNodeRed(version, join(folder, `node-red-${started.length}`), settings)),
    kettled: (where) => keep(startKettled(join(folder, where?.rig ?? 'data'), where)),
    receiver: () => keep(startReceiver()),
    page: (url, more) => keep(openPage(browser, url, more)),
    async screenshot(page, name) {
      if (!options.screenshots) return;
      await page.waitForTimeout(1500);
      await page.screenshot({ path: join(options.screenshots, `node-red-${name}.png`) });
    },
    async check(name, body) {
      current = name;
      await body();
      passed += 1;
      console.log(`ok - ${title}: ${name}`);
      current = `after "${name}"`;
    },
  };

  try {
    await (await import(`./scenarios/${file}`)).default(context);
  } catch (error) {
    failed += 1;
    console.log(`FAILED - ${title}: ${current}\n${error.stack}`);
    for (const part of started) {
      if (part.child) console.log(part.child.output.split('\n').slice(-8).join('\n'));
      if (part.errors) {
        console.log(part.errors, (await part.innerText('body').catch(() => '')).replace(/\s+/g, ' ').slice(0, 1500));
        await context.screenshot(part, `failed-${file}`);
      }
    }
  } finally {
    for (const part of started.reverse()) await (part.stop ? part.stop() : part.close());
  }
}

await Promise.all(
  (options.only ? [Number(options.only)] : [4, 5]).map(async (version) => {
    for (const file of scenarios) await runScenario(version, file);
  }),
);
await browser.close();
rmSync(scratch, { recursive: true, force: true });
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed === 0 && passed > 0 ? 0 : 1);
