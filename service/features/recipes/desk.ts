// What the recipe commands do: between the file last sent, the library and the loaded schedule.
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { Refusal, quote } from '../../api/errors.js';
import type { Service } from '../../engine/service.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import { Library, notFound } from './library.js';
import { planRecipe, suppliedTo, suppliesAnything } from './plan.js';
import type { Planned, Refused } from './plan.js';
import { recipeSchema, suppliedSchema, tidyName } from './recipe.js';
import type { Recipe, Supplied } from './recipe.js';
import { mapInSlices, readUpload } from './upload.js';
import type { Upload } from './upload.js';

export interface Imported {
  saved: string[];
  refused: Refused[];
  /** Saved over a recipe of the same name, whose older version is kept. */
  replaced: string[];
  warnings: { name: string; warnings: string[] }[];
}

/** Picks from the file last sent. `file` makes sure that nobody has sent another since. */
export interface FromFile {
  name?: string;
  file?: string;
}

/** Kept with the loaded schedule, so that it can be worked out again when the options change. */
const sourceSchema = z.object({ recipe: recipeSchema, supplied: suppliedSchema });
type Source = z.infer<typeof sourceSchema>;

const MOST_REFUSALS_LISTED = 3;
const MOST_FILES_WAITING = 200;
const MOST_BYTES_WAITING = 48 * 1024 * 1024;

export function describeRefusals(refused: Refused[]): string {
  const listed = refused.slice(0, MOST_REFUSALS_LISTED).map(({ name, error }) => `${quote(name)}: ${error}`);
  const more = refused.length - listed.length;
  return [...listed, ...(more > 0 ? [`${more} more were refused.`] : [])].join(' ');
}

/** Recipes that share a name within one file are all kept: the second becomes "Name (2)". */
function numberNamesakes(recipes: Recipe[]): Recipe[] {
  const taken = new Set(recipes.map(({ name }) => name));
  const counts = new Map<string, number>();
  return recipes.map((recipe) => {
    let [name, count] = [recipe.name, counts.get(recipe.name) ?? 1];
    while (counts.has(recipe.name) && taken.has(name)) {
      name = tidyName(`${recipe.name.slice(0, SCHEDULE_LIMITS.nameLength - 10)} (${++count})`);
    }
    counts.set(recipe.name, count);
    taken.add(name);
    if (name === recipe.name || !('notes' in recipe)) return { ...recipe, name };
    return {
      ...recipe,
      name,
      notes: [...recipe.notes, `The file has several of this name: this one is ${quote(name)}.`],
    };
  });
}

export class RecipeDesk {
  readonly library: Library;
  private lastSent: Upload | null = null;
  private queue: Promise<void> | null = null;
  private readonly waiting = { files: 0, bytes: 0 };

  constructor(private readonly service: Service) {
    this.library = new Library(service.store);
    this.publish();
  }

  /**
   * One job at a time and in order: a load that follows an import finds it, and only one file is ever being read.
   * With none before it a job runs at once.
   */
  inTurn<Result>(job: () => Result | Promise<Result>): Result | Promise<Result> {
    const result = this.queue ? this.queue.then(job) : job();
    if (!(result instanceof Promise)) return result;
    const release = (): void => {
      if (this.queue === queue) this.queue = null;
    };
    const queue: Promise<void> = (this.queue = result.then(release, release));
    return result;
  }

  /** Reads a file, which becomes the one last sent, and carries on with it in the same turn. */
  async receive<Result>(bytes: Buffer, then: (upload: Upload) => Promise<Result>): Promise<Result> {
    const { waiting } = this;
    if (waiting.files >= MOST_FILES_WAITING || waiting.bytes > MOST_BYTES_WAITING) {
      throw new Refusal(
        'rate-limited',
        'Earlier files are still being read: wait for their replies, then send it again.',
      );
    }
    waiting.files++;
    waiting.bytes += bytes.length;
    try {
      return await this.inTurn(async () => {
        this.lastSent = null;
        const upload = await readUpload(bytes);
        return then((this.lastSent = { ...upload, recipes: numberNamesakes(upload.recipes) }));
      });
    } finally {
      waiting.files--;
      waiting.bytes -= bytes.length;
    }
  }

  async preview({ id, recipes }: Upload): Promise<{ file: string; recipes: (Planned | Refused)[] }> {
    return { file: id, recipes: await mapInSlices(recipes, (recipe) => planRecipe(recipe, this.service.settings())) };
  }

  async save(from: FromFile, given: Supplied): Promise<Imported> {
    const { upload, picked } = this.pick(from);
    const { clock } = this.service;
    const settings = this.service.settings();
    const savedAt = clock.wallKnown() ? new Date(clock.wallMs()).toISOString() : null;
    const results = await mapInSlices(picked, ({ recipe, position }) => {
      const supplied = suppliedTo(recipe, picked.length, settings, given);
      return { ...planRecipe(recipe, settings, supplied), version: { file: upload.id, position, supplied, savedAt } };
    });
    const good = results.filter((result) => 'schedule' in result);
    const refused = results.filter((result) => 'error' in result).map(({ name, error }) => ({ name, error }));
    if (good.length === 0) throw new Refusal('invalid', `Nothing was saved. ${describeRefusals(refused)}`);
    const replaced = await this.library.add(upload, good);
    this.publish();
    const warnings = good.flatMap(({ name, warnings }) => (warnings.length > 0 ? { name, warnings } : []));
    return { saved: good.map(({ name }) => name), refused, replaced, warnings };
  }

  /** What is given now replaces what was supplied when the recipe was saved. */
  saved(name: string, older: number, given: Supplied): Source {
    const version = this.library.version(name, older);
    const newMash = suppliesAnything({ ...given, boilMinutes: undefined });
    const supplied = { ...(newMash ? { boilMinutes: version.supplied.boilMinutes } : version.supplied), ...given };
    return { recipe: this.library.recipe(name, version), supplied };
  }

  unsaved(from: FromFile, supplied: Supplied): Source {
    const recipes = this.pick(from).picked.map(({ recipe }) => recipe);
    const [recipe] = recipes;
    if (recipe && recipes.length === 1) return { recipe, supplied };
    throw new Refusal('invalid', `The file holds ${recipes.length} recipes: name one, such as ${quote(recipe?.name)}.`);
  }

  plan({ recipe, supplied }: Source): Planned {
    const result = planRecipe(recipe, this.service.settings(), supplied);
    if ('error' in result) throw new Refusal('invalid', describeRefusals([result]));
    return result;
  }

  load(source: Source): Planned {
    const planned = this.plan(source);
    this.service.loadSchedule(planned.schedule, source);
    return planned;
  }

  /** Keeps the loaded recipe's strike and mash-out in step with the options, until a brew begins. */
  followOptions(): void {
    if (this.service.phase().mode === 'auto') return;
    const { data: source } = sourceSchema.safeParse(this.service.scheduleSource());
    const result = source && planRecipe(source.recipe, this.service.settings(), source.supplied);
    if (!result || 'error' in result || isDeepStrictEqual(result.schedule, this.service.schedule())) return;
    this.service.loadSchedule(result.schedule, source);
  }

  publish(): void {
    this.service.retain('recipes', this.library.names());
  }

  private pick({ name, file }: FromFile): { upload: Upload; picked: { recipe: Recipe; position: number }[] } {
    const upload = this.lastSent;
    if (!upload || (file !== undefined && file !== upload.id)) {
      const lack = upload ? 'Another file has been sent since' : 'No readable file has been sent';
      throw new Refusal('wrong-state', `${lack}: choose your file again.`, 'Send it to recipe/preview first.');
    }
    const wanted = name === undefined ? undefined : tidyName(name);
    const picked = upload.recipes.flatMap((recipe, position) =>
      wanted === undefined || recipe.name === wanted ? { recipe, position } : [],
    );
    if (picked.length > 0) return { upload, picked };
    const names = upload.recipes.map((recipe) => recipe.name);
    throw notFound(name ?? '', names, 'the file');
  }
}
