// A brewer who does as a random list says, and the rules that must hold whatever that is.
import { startKettle } from '../../helpers/kettle.js';
import { QUICK, allIn, heatIn } from './support.js';

export function check(holds, what) {
  if (!holds) throw new Error(what);
}

const SAYS_OFF = /(heat\w*|everything|all)( and the pump)? (is|are) (\w+ )?off/i;
const SEALED_ANSWERS = ['pitch', 'unseal'];

export class Day {
  /** The ids of the additions that have been called for, and of those that have been acknowledged. */
  called = new Set();
  acknowledged = new Set();
  changes = 0;
  #sealedAt = null;

  static async open(options) {
    const day = new Day();
    day.kettle = await startKettle({ ...QUICK, ...options });
    day.step(5);
    return day;
  }

  get timedOut() {
    return this.kettle.state.alarms.some(({ id, vessel }) => id === 'heat-timeout' && !vessel);
  }

  async send(name, payload) {
    const { kettle } = this;
    const snapshot = () => JSON.stringify([kettle.state, kettle.engine.plan()]);
    const before = snapshot();
    const reply = await kettle.send(name, payload);
    check(reply.code !== 'failed', `${name} failed: ${reply.error}`);
    check(reply.status === 'ok' || snapshot() === before, `${name} was refused, and changed something`);
    for (const id of reply.data?.added ?? []) this.acknowledged.add(id);
    if (SEALED_ANSWERS.includes(reply.data?.prompt))
      this.#sealedAt = reply.data.prompt === 'pitch' ? kettle.engine.schedule().sour.temperature : null;
    this.#listen();
    return reply;
  }

  step(seconds) {
    const { mode, stage, paused, holding, prompt, step } = this.kettle.state;
    const on = this.kettle.step(seconds);
    const stopped = mode === 'idle' || prompt?.id === 'resume' || (paused && !holding && stage !== 'boil');
    check(!stopped || allIn(on) === 0, `something was on at ${stage}`);
    check(step?.key !== 'water' || heatIn(on) === 0, 'heat before there was water');
    this.#listen();
    return on;
  }

  async play(list) {
    for (const action of list) {
      const { kettle } = this;
      if (kettle.stage === 'done') return;
      if (typeof action === 'number') this.step(action);
      else if (action === 'power cut') await this.#cut();
      else if (action === 'answer') await this.send('brew/confirm', { prompt: kettle.prompt ?? undefined });
      else if (Array.isArray(action)) await this.send(...action);
      else if (kettle.engine.phase().mode === 'auto') await this.#steer(action);
    }
  }

  /** Does only what it takes to get to the end. */
  async finish() {
    await this.send('sim/fault', 'none');
    for (let turns = 0; this.kettle.stage !== 'done'; turns++) {
      const { prompt, paused, extended, target, stage, alarms, summary, warnings, timer, powerLimit } =
        this.kettle.state;
      check(turns < 1500, `stuck at ${summary} ${JSON.stringify(alarms)}`);
      // Cooling by itself takes hours, and a brewer would help it.
      const cooling = /too hot|Souring: down to/.test(summary) && timer?.state !== 'running';
      if (prompt) await this.send('brew/confirm', { prompt: prompt.id });
      else if (paused) await this.send('brew/resume');
      else if (extended) await this.send('brew/extend', 'off');
      else if (powerLimit !== null) await this.send('power/set', 'null');
      else if (stage.endsWith('boil') && target < 99) await this.send('target/set', '99');
      else if (cooling) await this.send('timer/start');
      else if (warnings.some(({ id }) => id === 'unattended')) await this.send('buzzer/silence');
      else if (warnings.some(({ id }) => id === 'pump-required')) await this.send('pump/set', 'on');
      else this.step(30);
      if (alarms.length > 0) await this.send('alarm/clear');
    }
  }

  async #steer({ goto, edit }) {
    const { engine } = this.kettle;
    const { steps } = engine.plan();
    if (goto !== undefined) return this.send('brew/goto', steps[goto % steps.length].key);
    const schedule = structuredClone(engine.schedule());
    const { boil, rests, hopStands } = schedule;
    [
      () => boil.additions.unshift({ name: 'Saaz', minutes: Math.min(boil.minutes, edit % 4) }),
      () => boil.additions.reverse(),
      () => boil.additions.pop(),
      () => rests.push({ temperature: 66, minutes: 1 }),
      () => rests.pop(),
      () => hopStands.shift(),
      () => (boil.minutes += 2),
    ][edit % 7]();
    const ids = () => this.kettle.state.additions.map(({ id }) => id);
    const before = ids();
    await this.send('brew/edit', schedule);
    for (const id of before) check(ids().includes(id) || !this.acknowledged.has(id), `${id} was in, and is gone`);
  }

  async #cut() {
    const view = ({ state, engine }) =>
      JSON.stringify([state.additions, engine.plan().steps.map(({ key, status }) => [key, status])]);
    const before = view(this.kettle);
    this.kettle = await this.kettle.powerCut();
    check(view(this.kettle) === before, 'a power cut lost a change');
    this.#listen();
  }

  #listen() {
    const { state, events } = this.kettle;
    for (const event of events.splice(0)) {
      if (event.type === 'change') this.changes += 1;
      // Going back says which additions, called only because a skip passed them, will be called again.
      if (event.type === 'change' && /wait for their time again/.test(event.text))
        for (const id of this.called) if (!this.acknowledged.has(id)) this.called.delete(id);
      if (event.type !== 'addition') continue;
      check(!this.called.has(event.id), `${event.id} was called for twice`);
      this.called.add(event.id);
    }
    for (const { id, status } of state.additions) if (status === 'due') this.called.add(id);
    const { primary, secondary, sparge, tube } = state.outputs;
    const words = [state.summary, ...[state.prompt ?? [], state.alarms, state.warnings].flat().map(({ text }) => text)];
    const untrue = (primary || secondary || sparge || tube) && words.find((text) => SAYS_OFF.test(text));
    check(!untrue, `a heater is on under the words "${untrue}"`);
    check(!tube || state.outputs.pump, 'the tube is on without the pump');
    check(this.#sealedAt === null || state.target <= this.#sealedAt, `a sealed kettle is at "${state.summary}"`);
    check(this.kettle.errors.length === 0, this.kettle.errors[0]);
  }
}
