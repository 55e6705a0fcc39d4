// A whole brew, through the built CLI, with nothing but Debian's mosquitto_pub and mosquitto_sub.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import t from 'tap';
import { cli, startService } from '../helpers/process.js';

const skip =
  spawnSync('mosquitto_pub', ['--help']).error && 'mosquitto_pub is not installed: apt install mosquitto-clients';

async function mosquittoClients(t, port, version) {
  const address = ['-h', '127.0.0.1', '-p', String(port), '-V', version];
  const sub = spawn('mosquitto_sub', [
    ...address,
    '-v',
    ...['availability', 'event', 'reply/#'].flatMap((topic) => ['-t', `kettled/brewery/${topic}`]),
  ]);
  t.teardown(() => sub.kill());
  const lines = createInterface(sub.stdout)[Symbol.asyncIterator]();
  t.equal((await lines.next()).value, 'kettled/brewery/availability online');
  /** Resolves to the reply's data, and the events that came before it. */
  return async (name, ...payload) => {
    await promisify(execFile)('mosquitto_pub', [
      ...address,
      '-t',
      `kettled/brewery/cmd/${name}`,
      ...(payload.length > 0 ? payload : ['-n']),
    ]);
    for (const events = []; ;) {
      const [, topic, json] = /^kettled\/brewery\/(\S+) (.*)$/.exec((await lines.next()).value);
      const message = JSON.parse(json);
      if (topic === 'event') events.push(message);
      else if (message.status === 'ok') return { data: message.data, events };
      else throw new Error(`${name}: ${message.error}`);
    }
  };
}

/** Brews to the end. While a timer runs it steps to each moment that matters, and to the second before it. */
async function brew(send) {
  const [log, mistakes, timed] = [[], [], []];
  let state;
  const note = ({ data, events }) => {
    state = data.state ?? state;
    log.push(...events);
    return events;
  };
  const step = async (seconds) => note(await send('sim/step', '-m', String(seconds)));
  note(await send('brew/start'));
  for (await step(1); state.stage !== 'done';) {
    const { stage, timer, prompt, additions } = state;
    if (prompt) {
      note(await send('brew/confirm'));
      await step(1);
    } else if (timer?.state === 'running' && stage !== 'prime') {
      const next = additions.find(
        (addition) => addition.stage === stage && addition.status === 'waiting' && addition.minutes > 0,
      );
      const early = await step(timer.remainingSeconds - (next?.minutes ?? 0) * 60 - 1);
      mistakes.push(...early.filter(({ type }) => type === 'addition' || type === 'stage'));
      const due = await step(1);
      if (next && !due.some(({ type, id }) => type === 'addition' && id === next.id)) mistakes.push(next);
      if (!next) timed.push([stage, timer.totalSeconds / 60, due.some(({ type }) => type === 'stage')]);
    } else {
      await step(120);
    }
  }
  return { log, mistakes, timed };
}

export function testBrew(file, version) {
  t.test(
    `${file?.split('/').at(-1) ?? 'a real export'} is brewed to the end over ${version}`,
    { skip: skip || (!file && 'KETTLED_SHARED is not set') },
    async (t) => {
      const [{ name, schedule }] = JSON.parse((await cli(['recipe', 'show', file, '--json'])).stdout);
      const service = await startService();
      t.teardown(() => service.stop());
      const send = await mosquittoClients(t, service.port, version);
      t.same((await send('recipe/import', '-f', file)).data.saved, [name]);
      await send('recipe/load', '-m', name);
      const { log, mistakes, timed } = await brew(send);

      const { rests, mashOut, boil, hopStands, mashAdditions = [], spargeAdditions = [] } = schedule;
      const stages = [
        'prepare',
        'prime',
        'strike',
        'dough-in',
        ...rests.map(() => 'rest'),
        'mash-out',
        'malt-out',
        'to-boil',
        'boil',
        ...hopStands.flatMap(() => ['chill', 'hop-stand']),
        'cool',
        'done',
      ];
      t.same(
        log.filter(({ type }) => type === 'stage').map(({ stage }) => stage),
        stages,
      );
      const lengths = [
        ...rests.map(({ minutes }) => ['rest', minutes]),
        ['mash-out', mashOut.minutes],
        ['boil', boil.minutes],
        ...hopStands.map(({ additions }) => ['hop-stand', additions[0].minutes]),
      ];
      t.same(
        timed,
        lengths.map((length) => [...length, true]),
        'each timed step ends at its second',
      );
      const additions = [
        ...mashAdditions,
        ...spargeAdditions,
        ...boil.additions,
        ...hopStands.flatMap((each) => each.additions),
      ];
      t.ok(additions.length >= 3);
      t.same(
        log.filter(({ type }) => type === 'addition').map((event) => event.name),
        additions.map((addition) => addition.name),
      );
      t.same(mistakes, [], 'nothing came a second early or late');
      t.same(
        log.filter(({ type }) => type === 'alarm'),
        [],
      );
    },
  );
}
