// A stand-in for Home Assistant's Supervisor on loopback, and the app's entry point started against it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { WebSocketServer } from 'ws';
import { parse } from 'yaml';

const ENTRY = fileURLToPath(new URL('../../dist/service/cli/app/main.js', import.meta.url));
export const TOKEN = 'token-of-the-app';
export const MANIFEST = parse(readFileSync(new URL('../../config.yaml', import.meta.url), 'utf8'));

function coreAnswers(home) {
  const listed = (id) => home.dashboards.find((each) => each.id === id);
  return {
    get_config: () => ({ state: home.state }),
    get_services: () => ({ script: home.scripts }),
    'config_entries/get': () => (home.hasMqtt ? [{ state: 'loaded' }] : []),
    'config/entity_registry/list': () =>
      ['brewery', 'brewery_simulated'].map((id) => ({
        platform: 'mqtt',
        unique_id: `kettled.${id}.mode`,
        entity_id: `sensor.${id}_mode`,
      })),
    'lovelace/dashboards/list': () => home.dashboards,
    'lovelace/dashboards/create': ({ url_path }) =>
      home.dashboards.push({ id: `${home.dashboards.length}`, url_path, show_in_sidebar: true }),
    'lovelace/dashboards/update': ({ dashboard_id, show_in_sidebar }) =>
      Object.assign(listed(dashboard_id), { show_in_sidebar }),
    'lovelace/config': ({ url_path }) => home.configs[url_path],
    'lovelace/config/save': ({ url_path, config }) => (home.configs[url_path] = config),
  };
}

/** A test changes the returned object's fields to change what is answered. `state` null is a Core that is down. */
export async function startSupervisor(t) {
  const home = { mqtt: null, state: null, hasMqtt: false, dashboards: [], configs: {}, scripts: {}, notices: {} };
  const server = createServer(async (request, response) => {
    const answer = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    const ok = (data) => answer(200, { result: 'ok', data });
    const { url, headers } = request;
    if (headers.authorization !== `Bearer ${TOKEN}`) return answer(401);
    if (url === '/info') return ok({ timezone: 'Pacific/Kiritimati' });
    if (url === '/host/info') return ok({ dt_synchronized: true });
    if (url === '/services/mqtt')
      return home.mqtt ? ok(home.mqtt) : answer(400, { result: 'error', message: 'Service not enabled' });
    if (!url.startsWith('/core/api/')) return answer(404);
    if (!home.state) return answer(502);
    const { notification_id: id, message } = await json(request);
    if (id) home.notices[id.replace('kettled_app_', '')] = message;
    else home.scripts[url.split('/').at(-1)] = {};
    answer(200, []);
  });
  const verifyClient = (_, accept) => accept(home.state !== null, 502);
  const sockets = new WebSocketServer({ server, path: '/core/api/websocket', verifyClient });
  sockets.on('connection', (socket) => {
    const send = (message) => socket.send(JSON.stringify(message));
    send({ type: 'auth_required' });
    socket.on('error', () => {});
    socket.on('message', (text) => {
      const { id, type, ...fields } = JSON.parse(text);
      if (type === 'auth') return send({ type: fields.access_token === TOKEN ? 'auth_ok' : 'auth_invalid' });
      const result = coreAnswers(home)[type]?.(fields);
      const error = type === 'lovelace/config' && !result ? { code: 'config_not_found', message: '' } : undefined;
      send({ id, type: 'result', success: !error, result, error });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return Object.assign(home, { url: `http://127.0.0.1:${server.address().port}` });
}

export function startApp(t, { url, data, share }, options = {}) {
  writeFileSync(join(data, 'options.json'), JSON.stringify({ ...MANIFEST.options, ...options }));
  const env = { PATH: process.env.PATH, SUPERVISOR_TOKEN: TOKEN, KETTLED_HEARTBEAT: join(data, 'heartbeat') };
  const child = spawn(process.execPath, [ENTRY, url, data, share], { env, stdio: ['ignore', 'pipe', 'pipe'] });
  t.teardown(() => child.kill('SIGKILL'));
  const app = { log: '', exited: once(child, 'close').then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (app.log += text));
  return Object.assign(app, { stop: () => (child.kill('SIGTERM'), app.exited) });
}
