// Recipes from a phone: pasted in, compared with the saved one, saved, deleted and brought back.
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { command } from '../../service/api/command.js';
import { Refusal, quote } from '../../service/api/errors.js';
import type { Schedule } from '../../service/api/types.js';
import { choiceValue, switchValue } from '../../service/core/units/values.js';
import type { Imported } from '../../service/features/recipes/desk.js';
import type { Planned } from '../../service/features/recipes/plan.js';
import { sheetRows } from '../../service/features/recipes/sheet.js';
import { RECIPE_TOPIC } from '../names.js';
import { clip, fitted } from '../text.js';
import { loadedSchedule, run } from './page.js';
import type { Context, Page } from './page.js';

const pasteInput = z.strictObject({
  text: z.string({ error: "must be a recipe file's text" }),
  mash: z.string({ error: 'must be like "66:60, 72:15"' }).default(''),
  boilMinutes: z.unknown().optional(),
  boilOnly: switchValue.default(false),
  fahrenheit: switchValue.default(false),
});

const count = (number: number, thing: string): string => `${number} ${thing}${number === 1 ? '' : 's'}`;
const asSent = (value: unknown): unknown => JSON.parse(JSON.stringify(value));

/** The library says how to supply what a recipe lacks from a shell. */
const forPhone = (text: string): string => text.replace(/\((then add )?--[^)]*\)/g, '(in the paste form)');

function mashOf(text: string): object[] | undefined {
  const steps = text.trim() === '' ? undefined : text.trim().split(/[,;]\s+|;|(?<=:\s*\d+),/);
  return steps?.map((step) => {
    const [temperature, minutes, ...more] = step.split(':').map((part) => part.trim());
    if (minutes && more.length === 0) return { temperature, minutes };
    throw new Refusal(
      'invalid',
      `Give the mash as temperature:minutes, such as "66:60, 72:15" or "152F:60", not ${quote(step)}.`,
    );
  });
}

export function recipesPage({ service, tell, background }: Context): Page {
  let latestLook = 0;
  const isSaved = (name: string): boolean => ((service.retained('recipes') ?? []) as string[]).includes(name);
  const brewing = (): boolean => service.phase().mode === 'auto';

  async function show(): Promise<void> {
    const look = ++latestLook;
    const schedule = service.schedule();
    const name = schedule?.name ?? '';
    const saved = isSaved(name) ? await run<Planned>(service, 'recipe/get', { name }).catch(() => null) : null;
    if (look !== latestLook) return;
    const same = saved && isDeepStrictEqual(asSent(saved.schedule), asSent(schedule));
    const rows = schedule ? sheetRows(schedule, service.settings().display) : [];
    service.retain(RECIPE_TOPIC, {
      status: schedule && (same ? 'saved' : isSaved(name) ? 'edited' : 'unsaved'),
      warnings: fitted(saved?.warnings.map(forPhone) ?? [], String),
      sheet: fitted(
        rows.map(([label, text]) => [label.trim(), text]),
        (more) => ['', more],
      ),
    });
  }

  async function paste({ text, mash, boilMinutes, ...flags }: z.output<typeof pasteInput>): Promise<Imported> {
    const supplied = { ...flags, mash: mashOf(mash), boilMinutes: boilMinutes ?? undefined };
    const { file } = await run<{ file: string }>(service, 'recipe/preview', Buffer.from(text));
    const imported = await run<Imported>(service, 'recipe/save', { file, ...supplied }).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal(error.code, forPhone(error.message)) : error;
    });
    const [name = ''] = imported.saved;
    const warnings = brewing() ? null : (await run<Planned>(service, 'recipe/load', { name })).warnings;
    const loaded = warnings
      ? `${name} is loaded${warnings.length > 0 ? `, with ${count(warnings.length, 'warning')}` : ''}.`
      : 'Choose it after this brew.';
    tell([...news(imported), loaded].join(' '));
    return imported;
  }

  const news = ({ saved, replaced, refused }: Imported): string[] => [
    saved.length > 0
      ? `Saved ${count(saved.length, 'recipe')}${replaced.length > 0 ? `, ${replaced.length} in place of an older one` : ''}.`
      : 'No recipe is new.',
    ...refused.slice(0, 3).map(({ name, error }) => `Not saved: ${clip(name, 60)}. ${forPhone(error)}`),
    ...(refused.length > 3 ? [`${refused.length - 3} more were not saved.`] : []),
  ];

  async function save(schedule: Schedule): Promise<string> {
    // Saved again, an imported recipe would lose its warnings, and its strike would no longer follow the settings.
    if (!brewing() && isSaved(schedule.name) && service.scheduleSource() !== undefined) return 'is already saved';
    const { saved } = await run<Imported>(service, 'recipe/import', Buffer.from(JSON.stringify(schedule)));
    if (!brewing()) await run(service, 'recipe/load', { name: saved[0] });
    return 'is saved';
  }

  const actions = {
    save,
    revert: ({ name }: Schedule) => run(service, 'recipe/load', { name }).then(() => 'is as it was saved'),
    delete: ({ name }: Schedule) => run(service, 'recipe/delete', { name }).then(() => 'is deleted, and stays loaded'),
  };

  return {
    commands: [
      command({
        name: 'homeassistant/paste',
        description: "Saves the recipes in a file's text and, between brews, loads the first.",
        payload: '{"text", "mash"?, "boilMinutes"?, "boilOnly"?, "fahrenheit"?}',
        input: pasteInput,
        run: paste,
      }),
      command({
        name: 'homeassistant/recipe',
        description:
          'Takes the loaded schedule and does one of `save`, `revert` to the saved recipe, and `delete` that.',
        payload: '{"action"}',
        input: z.strictObject({ action: choiceValue(['save', 'revert', 'delete']) }),
        bare: 'action',
        async run({ action }) {
          const schedule = loadedSchedule(service);
          tell(`${schedule.name} ${await actions[action](schedule)}.`);
        },
      }),
    ],
    start() {
      const { events } = service;
      const again = (): void => background(show());
      events.on('schedule', again).on('settings', again);
      events.on('retained', (name) => name === 'recipes' && again());
      events.on('reply', (name, reply) => {
        if (reply.status !== 'ok' || !/^recipe\/(import|save|restore|sync)$/.test(name)) return;
        again();
        const synced = reply.data as Imported & { notes: string[] };
        if (name === 'recipe/sync') tell(['Brewfather:', ...news(synced), ...synced.notes].join(' '));
      });
      again();
    },
  };
}
