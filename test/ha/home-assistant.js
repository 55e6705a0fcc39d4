// A real Home Assistant in a fresh folder, driven through the same APIs as its own web pages use.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { freePort } from '../helpers/process.js';
import { supervise, until } from './support.js';

const CACHE = process.env.HA_CACHE;
const INSIDE = join(CACHE, 'inside');
const PYTHON = join(CACHE, `venv-${process.env.HA_VERSION ?? 'newest'}`, 'bin/python');

const configuration = (port) => `
http: { server_host: 127.0.0.1, server_port: ${port} }
frontend:
recorder: { commit_interval: 1 }
history:
logbook:
mobile_app:
automation: !include automations.yaml
script: !include scripts.yaml
intent:
logger: { default: warning }
`;

export class HomeAssistant {
  log = '';
  states = new Map();
  /** Every state that an entity has taken, oldest first. */
  changes = [];
  #waiting = new Map();
  #lastId = 0;

  static async create() {
    const home = new HomeAssistant();
    const port = await freePort();
    home.url = `http://127.0.0.1:${port}`;
    home.dir = mkdtempSync(join(CACHE, 'config-'));
    writeFileSync(join(home.dir, 'configuration.yaml'), configuration(port));
    writeFileSync(join(home.dir, 'automations.yaml'), '[]');
    writeFileSync(join(home.dir, 'scripts.yaml'), '{}');
    // These steps of the first-run wizard would set up analytics and a weather service.
    mkdirSync(join(home.dir, '.storage'));
    const onboarding = { version: 4, key: 'onboarding', data: { done: ['core_config', 'analytics', 'integration'] } };
    writeFileSync(join(home.dir, '.storage/onboarding'), JSON.stringify(onboarding));
    await home.start();
    return home;
  }

  async start() {
    const child = spawn(INSIDE, [PYTHON, '-m', 'homeassistant', '--config', this.dir, '--skip-pip']);
    this.end = supervise(child, (text) => (this.log += text));
    const path = this.tokens ? '/manifest.json' : '/api/onboarding';
    const answers = () =>
      fetch(this.url + path).then(
        ({ ok }) => ok,
        () => false,
      );
    await until(() => `Home Assistant to start:\n${this.log}`, answers, 600);
    await this.#signIn();
    await this.#connect();
    await until('Home Assistant to run', async () => (await this.ask('get_config')).state === 'RUNNING', 300);
    // Recent releases go back to listening everywhere unless the address is confirmed.
    await this.ask('http/config/promote').catch(() => undefined);
  }

  async stop() {
    this.socket?.close();
    await this.end();
  }

  async remove() {
    await this.stop();
    rmSync(this.dir, { recursive: true });
  }

  post = (path, body) => this.request('POST', path, body);

  async request(method, path, body) {
    const response = await fetch(this.url + path, {
      method,
      headers: this.tokens ? { authorization: `Bearer ${this.tokens.access_token}` } : {},
      body: body instanceof URLSearchParams ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }

  ask(type, fields = {}) {
    const id = ++this.#lastId;
    this.socket.send(JSON.stringify({ id, type, ...fields }));
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Calls a service of the entity's own domain. */
  call(entity_id, service, service_data = {}) {
    return this.ask('call_service', { domain: entity_id.split('.')[0], service, service_data, target: { entity_id } });
  }

  state = (entity) => this.states.get(entity)?.state;
  attributes = (entity) => this.states.get(entity)?.attributes ?? {};

  /** Waits for an entity to have a state, or one that matches a pattern. */
  shows(entity, expected, seconds) {
    const matches = (state) => (expected instanceof RegExp ? expected.test(state ?? '') : state === expected);
    return until(
      () => `${entity} to be ${expected}, not ${this.state(entity)}`,
      () => matches(this.state(entity)),
      seconds,
    );
  }

  async entitiesOf(kettle) {
    const all = await this.ask('config/entity_registry/list');
    return all.filter(({ unique_id }) => unique_id.startsWith(`kettled.${kettle}.`));
  }

  /** Waits until all that a kettle has announced is registered, and every enabled entity of it is available. */
  async allAvailable(kettle) {
    let missing = ['the announcement'];
    const complete = async () => {
      if (!kettle.discovery) return false;
      const entities = await this.entitiesOf(kettle.id);
      const isFine = ({ unique_id }) => {
        const entity = entities.find((each) => each.unique_id === unique_id);
        return entity && (entity.disabled_by || (this.state(entity.entity_id) ?? 'unavailable') !== 'unavailable');
      };
      const announced = Object.values(kettle.discovery.cmps).filter(({ unique_id }) => unique_id);
      missing = announced.filter((each) => !isFine(each)).map(({ unique_id }) => unique_id);
      return missing.length === 0 && entities.length === announced.length && entities;
    };
    return until(() => `these to be available: ${missing}`, complete, 120);
  }

  /** Half a minute later Home Assistant reloads the integration, which must not fall into another test. */
  async enable(entities) {
    const since = this.changes.length;
    for (const entity_id of entities) await this.ask('config/entity_registry/update', { entity_id, disabled_by: null });
    const unloaded = () =>
      this.changes
        .slice(since)
        .some(({ entity_id, state }) => entity_id === 'sensor.brewery_stage' && state === 'unavailable');
    await until('the reload', unloaded, 120);
    await sleep(5000);
  }

  /** Fills in the MQTT integration's form, and returns its entry's id. */
  async joinBroker(port, account = {}) {
    const { flow_id, data_schema } = await this.post('/api/config/config_entries/flow', { handler: 'mqtt' });
    const offered = new Set(data_schema.map(({ name }) => name));
    this.offersMqtt5 = offered.has('protocol');
    const optional = {
      protocol: '5',
      other_settings: { set_client_cert: false, set_ca_cert: 'off', transport: 'tcp' },
    };
    const result = await this.post(`/api/config/config_entries/flow/${flow_id}`, {
      broker: '127.0.0.1',
      port,
      ...account,
      ...Object.fromEntries(Object.entries(optional).filter(([name]) => offered.has(name))),
    });
    if (result.type !== 'create_entry') throw new Error(`MQTT was not set up: ${JSON.stringify(result.errors)}`);
    return result.result.entry_id;
  }

  /** The recorder's rows by entity, read from its database. */
  recorderRows() {
    const query = 'select meta.entity_id, count(*) from states join states_meta meta using (metadata_id) group by 1';
    const code = `import json, sqlite3, sys; print(json.dumps(dict(sqlite3.connect(sys.argv[1]).execute("${query}"))))`;
    return JSON.parse(execFileSync(INSIDE, [PYTHON, '-c', code, join(this.dir, 'home-assistant_v2.db')]));
  }

  async #signIn() {
    const client_id = `${this.url}/`;
    const token = (fields) => this.post('/auth/token', new URLSearchParams({ client_id, ...fields }));
    if (this.tokens) {
      const { refresh_token } = this.tokens;
      return Object.assign(this.tokens, await token({ grant_type: 'refresh_token', refresh_token }));
    }
    const user = { client_id, name: 'Brewer', username: 'brewer', password: crypto.randomUUID(), language: 'en' };
    const { auth_code } = await this.post('/api/onboarding/users', user);
    this.tokens = await token({ grant_type: 'authorization_code', code: auth_code });
  }

  async #connect() {
    this.socket = new WebSocket(`${this.url}/api/websocket`);
    await once(this.socket, 'message');
    this.socket.send(JSON.stringify({ type: 'auth', access_token: this.tokens.access_token }));
    await once(this.socket, 'message');
    this.socket.on('message', (text) => this.#receive(JSON.parse(text)));
    this.states.clear();
    await this.ask('subscribe_events', { event_type: 'state_changed' });
    for (const state of await this.ask('get_states')) {
      if (!this.states.has(state.entity_id)) this.states.set(state.entity_id, state);
    }
  }

  #receive({ id, type, success, result, error, event }) {
    if (type === 'result') {
      const { resolve, reject } = this.#waiting.get(id);
      this.#waiting.delete(id);
      return success ? resolve(result) : reject(new Error(error.message));
    }
    const { entity_id, new_state } = event.data;
    if (!new_state) return this.states.delete(entity_id);
    this.states.set(entity_id, new_state);
    this.changes.push(new_state);
  }
}
