// The whole controller in this process, on a clock that only the test moves: no broker, and by default no disk.
import { pino } from 'pino';
import { Simulator } from '../../dist/drivers/simulator/simulator.js';
import { controllerCommands } from '../../dist/service/engine/commands/index.js';
import { Engine } from '../../dist/service/engine/engine.js';
import { Warnings } from '../../dist/service/engine/warnings.js';
import { OUTPUTS } from '../../dist/service/api/types.js';
import { secondsOnBetween } from '../../dist/service/core/control/switching.js';
import { DEFAULT_CEILINGS, describeRig } from '../../dist/service/core/rig/rigs.js';
import { DEFAULT_LIMITS } from '../../dist/service/core/safety/inputs.js';

export const PALE_ALE = {
  name: 'Pale ale',
  strike: 71.5,
  rests: [{ temperature: 66, minutes: 60 }],
  mashOut: { temperature: 76, minutes: 10 },
  boil: {
    minutes: 60,
    additions: [
      { name: 'Magnum', grams: 20, minutes: 60 },
      { name: 'Cascade', grams: 30, minutes: 10 },
      { name: 'Mosaic', grams: 25, minutes: 0 },
    ],
  },
  hopStands: [{ start: 80, keep: 78, additions: [{ name: 'Citra', grams: 50, minutes: 20 }] }],
};

export const NOTHING_ON = Object.fromEntries(OUTPUTS.map((output) => [output, 0]));

export const relay = (watts = null, minOnMs = 0, minOffMs = minOnMs) => ({ watts, minOnMs, minOffMs });

export function memoryStore(texts = new Map()) {
  const saves = [];
  return {
    texts,
    saves,
    dir: '',
    busy: false,
    flush: async () => {},
    list: (folder) => [...texts.keys()].filter((name) => name.startsWith(`${folder}/`)),
    file: (name, { parse }) => ({
      load: () => (texts.has(name) ? parse(JSON.parse(texts.get(name))) : undefined),
      save(value, options) {
        texts.set(name, JSON.stringify(value));
        saves.push({ name, routine: options?.routine ?? false });
      },
      remove: () => texts.delete(name),
    }),
  };
}

/** Keeps what is published in `published`; `deliver` plays the broker. */
export function fakeLink() {
  const [subscriptions, connects, disconnects] = [[], [], []];
  const matches = (filter, topic) => new RegExp(`^${filter.replaceAll('+', '[^/]*').replace('#', '.*')}$`).test(topic);
  const link = {
    connected: true,
    published: [],
    publish: (topic, payload, options) =>
      link.connected && link.published.push({ topic, payload: String(payload), ...options }),
    subscribe: (filter, listener) => subscriptions.push({ filter, listener }),
    onConnect: (listener) => connects.push(listener),
    onDisconnect: (listener) => disconnects.push(listener),
    deliver(topic, payload = '', more = {}) {
      for (const { filter, listener } of subscriptions) {
        if (matches(filter, topic)) listener({ topic, payload: Buffer.from(payload), retained: false, ...more });
      }
    },
    setConnected(connected) {
      link.connected = connected;
      for (const listener of connected ? connects : disconnects) listener();
    },
  };
  return link;
}

/**
 * Options: `rig` or a `description`; `settings`, `schedule`; `kettle`, `sparge` and `fittings` for the simulator; `limits`; `config`;
 * `features`, a list of feature functions; `store` and `link`, to use others than the pretend ones; `speed`.
 */
export async function startKettle(options = {}) {
  const { settings, schedule, features = [], store = memoryStore(), link = fakeLink() } = options;
  const description =
    options.description ?? describeRig(options.rig, { ...DEFAULT_CEILINGS, ...options.limits?.ceiling });
  const simulator = new Simulator({ ...options, description });
  const config = {
    id: 'brewery',
    name: 'Kettle',
    data: store.dir,
    simulate: true,
    rig: description.name,
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    homeassistant: { enabled: true, prefix: 'homeassistant' },
    recipes: { watch: null },
    panel: { lcd: null },
    ...options.config,
  };
  const errors = [];
  const log = pino({ level: 'error' }, { write: (line) => errors.push(line) });
  const engine = new Engine({
    config,
    log,
    store,
    link,
    rig: simulator,
    description,
    simulator,
    warnings: options.warnings ?? new Warnings(),
    speed: options.speed ?? 0,
  });
  const { controller } = engine;
  const events = [];
  engine.events.on('event', (event) => events.push({ ...event, at: controller.nowMs / 1000 }));
  const parts = features.map((create) => create(engine));
  engine.table.add([...controllerCommands(engine), ...parts.flatMap(({ commands = [] }) => commands)]);
  engine.start();
  for (const part of parts) await part.start?.();

  const kettle = {
    engine,
    simulator,
    store,
    link,
    events,
    /** What was logged as an error. */
    errors,
    get state() {
      return engine.state();
    },
    get stage() {
      return engine.phase().stage;
    },
    get prompt() {
      return controller.brew?.runner.prompt?.id ?? null;
    },
    get seconds() {
      return controller.nowMs / 1000;
    },
    /** Resolves to the reply. */
    send: (name, payload) => engine.run(name, payload),
    /** Resolves to the reply's data, or rejects. */
    async ok(name, payload) {
      const reply = await engine.run(name, payload);
      if (reply.status !== 'ok') throw new Error(`${name}: ${reply.error}`);
      return reply.data;
    },
    /** As `sim/step`, without building the state. Returns the seconds that each output was on. */
    step(seconds = 1, probes = {}) {
      const { onMs } = controller.board;
      const before = { ...onMs };
      simulator.outsideReadings = probes;
      engine.loop.simulate(simulator, Math.round(seconds * 1000));
      return secondsOnBetween(before, onMs);
    },
    /** Steps a second at a time, giving each prompt its first choice, until a stage is reached or a test passes. */
    async brewUntil(goal, { answers = {}, hours = 24, probes } = {}) {
      const arrived = typeof goal === 'function' ? goal : () => kettle.stage === goal;
      for (const end = kettle.seconds + hours * 3600; !arrived(kettle);) {
        if (kettle.seconds > end)
          throw new Error(`Stuck at "${kettle.state.summary}": ${JSON.stringify(kettle.state.alarms)}`);
        const { prompt } = kettle;
        if (prompt) await kettle.ok('brew/confirm', { prompt, choice: answers[prompt] });
        else kettle.step(1, probes);
      }
    },
    /** A new process that finds what this one had stored at the moment of the cut. */
    powerCut: () =>
      startKettle({
        ...options,
        settings: undefined,
        schedule: undefined,
        link: undefined,
        store: memoryStore(new Map(store.texts)),
      }),
    async close() {
      await engine.stop();
      for (const part of parts) await part.close?.();
    },
  };
  if (settings) await kettle.ok('settings/set', settings);
  if (schedule) await kettle.ok('schedule/set', schedule);
  return kettle;
}

/** A kettle that has started this schedule and got as far as `stage`. */
export async function brewingAt(stage, options = {}) {
  const kettle = await startKettle({ schedule: PALE_ALE, ...options });
  await kettle.ok('brew/start');
  await kettle.brewUntil(stage, options);
  return kettle;
}
