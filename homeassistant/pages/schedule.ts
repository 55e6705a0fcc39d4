// Changes to the schedule: to the loaded one between brews, and to the running one during a brew.
import * as z from 'zod';
import { command } from '../../service/api/command.js';
import { Refusal, check, quote } from '../../service/api/errors.js';
import type { Ingredient, Schedule } from '../../service/api/types.js';
import { SCHEDULE_LIMITS } from '../../service/core/brew/schedule.js';
import type { Settings } from '../../service/core/settings/schema.js';
import { measuresOf } from '../../service/core/units/measures.js';
import { round } from '../../service/core/units/temperature.js';
import { amountValue, gramsValue } from '../../service/core/units/typed.js';
import { choiceValue, numberValue } from '../../service/core/units/values.js';
import { BOIL, NEW_STAND, UNTIMED, additionsIn, listsOf, placesOf } from '../additions.js';
import type { Listed } from '../additions.js';
import { scheduleEditors } from '../entities/schedule.js';
import { clip } from '../text.js';
import { loadedSchedule, run } from './page.js';
import type { Context, Page } from './page.js';

const FIRST_REST = 'rests.0.temperature';
const USUAL_STAND = 80;
/** The grain's heat capacity over the water's, in the thickest mash that a strike is worked out for. */
const MOST_GRAIN_SHARE = 0.3;

/** The strike that brings the same grain and water to another first rest. */
function strikeFor(rest: number, before: Schedule, options: Settings['recipe']): number | undefined {
  const [{ strike }, was] = [before, before.rests[0]?.temperature];
  if (strike === undefined || was === undefined) return strike;
  if (options.strike === 'fixed' && strike === options.fixedStrike) return strike;
  const share = strike === was ? 0 : (strike - options.equipmentAdjust - was) / (was - options.grainTemperature);
  const moved = strike + (rest - was) * (1 + Math.min(Math.max(share || 0, 0), MOST_GRAIN_SHARE));
  return Math.min(Math.max(round(moved, 1), 1), SCHEDULE_LIMITS.hottestStrike);
}

/** A refusal names a path, such as `boil.additions.0.minutes`. A brewer knows the field by its label. */
function inWords(text: string, schedule: Schedule): string {
  const editors = scheduleEditors(schedule);
  return text.replace(/\b[a-zA-Z]+(\.\w+)+/g, (path) => {
    const editor = editors.find(({ options }) => String(options.command_topic).endsWith(`/${path}`));
    return editor ? `"${editor.name}"` : path;
  });
}

export function schedulePage({ service, fields, tell }: Context): Page {
  const measures = (): ReturnType<typeof measuresOf> => measuresOf(service.settings().display);
  const setter = (): string => (service.phase().mode === 'auto' ? 'brew/edit' : 'schedule/set');

  /** Sends a whole schedule or, with a path, one value of it. */
  function send(schedule: Schedule, path?: string, value?: unknown): Promise<unknown> {
    return run(service, path ? `${setter()}/${path}` : setter(), path ? value : schedule).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal(error.code, inWords(error.message, schedule)) : error;
    });
  }

  async function edit(path: string, value: string): Promise<unknown> {
    const before = loadedSchedule(service);
    const data = await send(before, path, value);
    const rest = service.schedule()?.rests[0]?.temperature;
    const beforeMalt =
      service.phase().mode !== 'auto' ||
      service.plan().steps.some(({ stage, status }) => stage === 'strike' && status !== 'done');
    if (path !== FIRST_REST || rest === undefined || !beforeMalt || rest === before.rests[0]?.temperature) return data;
    return send(before, 'strike', strikeFor(rest, before, service.settings().recipe));
  }

  function setRestCount(count: number): Promise<unknown> {
    const schedule = loadedSchedule(service);
    const added = { temperature: schedule.rests.at(-1)?.temperature ?? 66, minutes: 15 };
    const rests = Array.from({ length: count }, (_, index) => schedule.rests[index] ?? added);
    return send({ ...schedule, rests });
  }

  function doseOf(typed: string): Omit<Ingredient, 'name'> {
    if (typed === '') return {};
    const text = /\p{L}/u.test(typed) ? typed : `${typed} ${measures() === 'us' ? 'oz' : 'g'}`;
    const [grams, amount] = [gramsValue(SCHEDULE_LIMITS.grams).safeParse(text), amountValue.safeParse(text)];
    if (grams.success) return { grams: grams.data };
    if (amount.success) return { amount: amount.data };
    throw new Refusal('invalid', `Give the amount like "30 g", "1 oz", "5 ml" or "1 tsp", not ${quote(typed)}.`);
  }

  function newStand({ hopStands }: Schedule): Listed[] {
    const start = Math.min(USUAL_STAND, hopStands.at(-1)?.keep ?? Infinity);
    const stand = { start, keep: start, additions: [] };
    hopStands.push(stand);
    return stand.additions;
  }

  function add(schedule: Schedule): string {
    const [name, place] = [fields.text('addition_name'), fields.text('addition_place')];
    if (name === '') throw new Refusal('wrong-state', 'Give the addition a name first.');
    const minutes = place in UNTIMED ? {} : { minutes: Number(fields.get('addition_minutes')) };
    const list = place === NEW_STAND ? newStand(schedule) : listsOf(schedule).get(place);
    if (!list) throw new Refusal('wrong-state', 'Choose where the addition goes first.');
    list.push({ name, ...doseOf(fields.text('addition_amount')), ...minutes });
    return `${name} is in the schedule.`;
  }

  function remove(schedule: Schedule): string {
    const found = additionsIn(schedule, measures()).find(({ option }) => option === fields.get('addition_chosen'));
    if (!found) throw new Refusal('wrong-state', 'Choose the addition to remove first.');
    const [removed] = found.list.splice(found.index, 1);
    // A stand is as long as its longest addition, so it goes with its last.
    schedule.hopStands = schedule.hopStands.filter(({ additions }) => additions.length > 0);
    return `${removed?.name} is out of the schedule.`;
  }

  async function changeAdditions(action: 'add' | 'remove'): Promise<unknown> {
    const schedule = structuredClone(loadedSchedule(service));
    const news = action === 'add' ? add(schedule) : remove(schedule);
    for (const field of Object.values(UNTIMED)) if (schedule[field]?.length === 0) schedule[field] = undefined;
    const data = await send(schedule);
    fields.set({ addition_chosen: null, ...(action === 'add' && { addition_name: '', addition_amount: '' }) });
    tell(news);
    return data;
  }

  const keep = (key: string) => (text: string) => fields.set({ [key]: clip(text).trim() });

  return {
    commands: [
      command({
        name: 'homeassistant/edit',
        description:
          '`schedule/set` between brews and `brew/edit` during one, also as `homeassistant/edit/<path>`. The strike follows the first rest.',
        payload: '{"path", "value"}',
        input: z.strictObject({ path: z.string().regex(/^[\w.]{1,100}$/), value: z.union([z.string(), z.number()]) }),
        run: ({ path, value }) => edit(path, String(value)),
        runAt: edit,
      }),
      command({
        name: 'homeassistant/rests',
        description: 'Sets how many rests the schedule has, by dropping the last ones or adding some of 15 minutes.',
        payload: '{"count"}',
        input: z.strictObject({ count: numberValue(0, SCHEDULE_LIMITS.rests, true) }),
        bare: 'count',
        run: ({ count }) => setRestCount(count),
      }),
      command({
        name: 'homeassistant/addition',
        description: 'Does `add` with the addition that has been entered, or `remove` with the one that is chosen.',
        payload: '{"action"}',
        input: z.strictObject({ action: choiceValue(['add', 'remove']) }),
        bare: 'action',
        run: ({ action }) => changeAdditions(action),
      }),
    ],
    entries: {
      recipe_name: (name) => send({ ...loadedSchedule(service), name }),
      addition_name: keep('addition_name'),
      addition_amount: keep('addition_amount'),
      addition_place: keep('addition_place'),
      addition_chosen: keep('addition_chosen'),
      addition_minutes: (text) =>
        fields.set({ addition_minutes: check(numberValue(0, SCHEDULE_LIMITS.minutes), text, 'the time') }),
    },
    start() {
      fields.set({ addition_place: BOIL, addition_minutes: 10 });
      service.events.on('schedule', (schedule) => {
        if (schedule && !placesOf(schedule).includes(fields.text('addition_place')))
          fields.set({ addition_place: BOIL });
      });
    },
  };
}
