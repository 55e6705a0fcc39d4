// The editor in Chromium: Import > Examples, the dialogs, the help and Deploy.
/* global RED, jQuery */
import assert from 'node:assert/strict';
import { SCHEDULE } from '../support/kettled.js';
import { EXAMPLE_NAMES, examples } from '../support/node-red.js';
import { until } from '../support/processes.js';

export default async function ({ check, screenshot, ...start }) {
  const [red, kettled] = [await start.nodeRed(), await start.kettled()];
  await kettled.send('schedule/set', SCHEDULE);
  const page = await start.page(red.url, { viewport: { width: 1560, height: 800 } });
  await page.locator('.red-ui-palette-node[data-palette-type="kettled-command"]').waitFor({ state: 'attached' });
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  // A click during an animation can miss, and notices would cover the canvas.
  await page.evaluate(() => (jQuery.fx.off = true));
  await page.addStyleTag({ content: '.red-ui-notification:not(:has(button)) { display: none !important }' });

  // Importing a copy gives nodes new ids, so they are found by name.
  const tabOf = (example) => {
    const { label } = examples([example])[0];
    return page.evaluate((wanted) => {
      return RED.nodes.getWorkspaceOrder().find((id) => RED.nodes.workspace(id).label === wanted);
    }, label);
  };
  const saved = async (id) => (await (await fetch(`${red.url}/flows`)).json()).find((node) => node.id === id);
  const show = async (example) => page.evaluate((id) => RED.workspaces.show(id), await tabOf(example));
  const onCanvas = (text) => page.locator('#red-ui-workspace-chart .red-ui-flow-node-group', { hasText: text }).first();
  const open = async (example, name) => {
    await show(example);
    // On a loaded machine a double click can arrive as two single ones.
    const id = await page.evaluate((wanted) => {
      const node = RED.nodes.filterNodes({ z: RED.workspaces.active() }).find((other) => other.name === wanted);
      RED.editor.edit(node);
      return node.id;
    }, name);
    await page.locator('#node-input-name').waitFor();
    return id;
  };
  const done = async () => {
    await page.locator('#node-dialog-ok').click();
    await page.locator('.red-ui-tray').waitFor({ state: 'detached' });
  };
  const deploy = async () => {
    const answered = page.waitForResponse((response) => response.url().endsWith('/flows'));
    await page.locator('#red-ui-header-button-deploy').click();
    assert.ok((await answered).ok());
  };
  async function importExample(name) {
    await page.evaluate(() => RED.actions.invoke('core:show-examples-import-dialog'));
    const list = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
    await list.getByText('node-red-contrib-kettled').click();
    await list.getByText(name, { exact: true }).click();
    await page.locator('#red-ui-clipboard-dialog-ok').click();
    const copy = page.getByRole('button', { name: 'Import copy' });
    await until(`${name} to be imported`, async () => {
      if (await copy.isVisible()) await copy.click();
      return tabOf(name);
    });
    await page.keyboard.press('Escape');
  }

  await check('the connection dialog saves a broker and a password', async () => {
    await importExample('strike-water-on-time');
    await open('strike-water-on-time', 'confirm the water');
    await page.locator('#node-input-btn-connection-edit').click();
    await page.locator('#node-config-input-url').fill(`mqtt://127.0.0.1:${kettled.port}`);
    await page.locator('#node-config-input-password').fill('mash-paddle-42');
    await screenshot(page, 'connection');
    await page.locator('#node-config-dialog-ok').click();
    await page.locator('#node-config-input-url').waitFor({ state: 'detached' });
    await done();
    await deploy();
    await onCanvas('online').waitFor();
    const credentials = await fetch(`${red.url}/credentials/kettled-connection/kettled-shared`);
    assert.equal((await credentials.json()).has_password, true);
  });

  await check('the other examples import, share that connection and deploy with no warning', async () => {
    for (const name of EXAMPLE_NAMES.filter((other) => other !== 'strike-water-on-time')) await importExample(name);
    const { invalid, connections } = await page.evaluate((port) => {
      const found = { invalid: [], connections: [] };
      const look = (node) => {
        if (node.valid === false) found.invalid.push([node.id, node.validationErrors]);
        if (node.type === 'kettled-connection') found.connections.push(node.url);
        if (node.type === 'mqtt-broker') node.port = port;
      };
      RED.nodes.eachNode(look);
      RED.nodes.eachConfig(look);
      return found;
    }, kettled.port);
    assert.deepEqual({ invalid, connections }, { invalid: [], connections: [`mqtt://127.0.0.1:${kettled.port}`] });
    await deploy();
    await show('chiller-valve');
    await onCanvas('not chilling').waitFor();
    assert.deepEqual(kettled.commands, []);
    for (const name of EXAMPLE_NAMES) {
      await show(name);
      await screenshot(page, name);
    }
  });

  await check("the command dialog keeps its payload, and lists kettled's own commands", async () => {
    await open('strike-water-on-time', 'confirm the water');
    await page.locator('#node-input-command option', { hasText: 'sim/step' }).waitFor({ state: 'attached' });
    const listed = await page.locator('#node-input-command optgroup option').allTextContents();
    const offered = await (await fetch(`${red.url}/kettled/kettled-shared/commands`)).json();
    assert.deepEqual(listed.sort(), offered.sort());
    assert.equal(await page.locator('#node-input-payload').inputValue(), '{"prompt":"water"}');
    await screenshot(page, 'command');
    await page.locator('#node-input-command').selectOption('target/set');
    await done();
    await deploy();
    const { command, payload, payloadType } = await saved('kettled-strike-water-on-time-water');
    assert.deepEqual([command, payload, payloadType], ['target/set', '{"temperature":66}', 'json']);
  });

  await check('the state and event dialogs save what is chosen', async () => {
    const event = await open('webhook-alerts', 'soon, done');
    await page.locator('#kettled-types [value="alarm"]').check();
    await screenshot(page, 'event');
    await done();
    const state = await open('brew-day-panel', 'info');
    await page.locator('#node-input-topic').selectOption('state');
    await page.locator('#node-input-field').fill('stage');
    await screenshot(page, 'state');
    await done();
    await deploy();
    assert.deepEqual((await saved(event)).types, ['addition-soon', 'alarm', 'done', 'boil-soon']);
    await until('the field', () => red.status(state) === 'idle');
  });

  await check('each node has its icon and help, and no script fails', async () => {
    for (const name of ['state', 'event', 'command']) {
      const icon = await fetch(`${red.url}/icons/node-red-contrib-kettled/kettled-${name}.svg`);
      assert.match(await icon.text(), /<title>kettled/);
    }
    for (const name of ['connection', 'state', 'event', 'command']) {
      assert.match(await page.evaluate((type) => RED.nodes.getNodeHelp(type), `kettled-${name}`), /<p>\w/);
    }
    assert.deepEqual(page.errors, []);
  });
}
