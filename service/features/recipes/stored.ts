// The library's files. An import writes its recipes and its original once, in parts; the index names them.
import * as z from 'zod';
import type { Format } from '../../store/store.js';
import { recipeSchema, suppliedSchema } from './recipe.js';

/** What a sync fetched: Brewfather's id and name for it, a hash of the recipe, and a count of the syncs so far. */
const origin = z.object({ id: z.string(), name: z.string(), digest: z.string(), sync: z.int() });

const version = z.object({
  /** The hash of the original file, and the recipe's place in it. */
  file: z.string().regex(/^[\da-f]{24}$/),
  position: z.int().min(0),
  supplied: suppliedSchema,
  /** Null when the time of day was not known. */
  savedAt: z.string().nullable(),
  origin: origin.optional(),
});
/** Newest first. */
const entry = z.object({ name: z.string(), versions: z.tuple([version], version) });

export type Origin = z.infer<typeof origin>;
export type Version = z.infer<typeof version>;
export type Entry = z.infer<typeof entry>;

function format<Value>(schema: z.ZodType<Value>, ...migrations: ((old: unknown) => unknown)[]): Format<Value> {
  return {
    version: migrations.length + 1,
    parse: (data) => schema.parse(data),
    migrations: Object.fromEntries(migrations.map((migrate, index) => [index + 1, migrate])),
  };
}

/** For a version that only added optional fields, which an older kettled would drop. */
const unchanged = (old: unknown): unknown => old;

const watched = z.array(z.object({ name: z.string(), stamp: z.string(), refusal: z.string().nullable() }));

/** A file that was refused whole for its format is looked at again, since more formats are read. */
const retryUnknownFormats = (old: unknown): unknown =>
  watched
    .parse(old)
    .map((file) =>
      /^(This is BeerSmith's|The file holds no recipe)/.test(file.refusal ?? '') ? { ...file, stamp: '' } : file,
    );

/** `recipes` */
export const INDEX_FORMAT = format(z.array(entry), unchanged);
/** `recipes/<file>-recipes-<part>` */
export const RECIPES_FORMAT = format(z.array(recipeSchema), unchanged);
/** `recipes/<file>-original-<part>`: a piece of the gzipped file, in base64. */
export const ORIGINAL_FORMAT = format(z.object({ parts: z.int().min(1), gzip: z.string() }));
/** `recipe-watch`: what became of each file in the watched folder. */
export const WATCH_FORMAT = format(watched, retryUnknownFormats);

/** The format of a stored file that belongs to the library. */
export function recipeFormatOf(name: string): Format<unknown> | undefined {
  if (name === 'recipes') return INDEX_FORMAT;
  if (name === 'recipe-watch') return WATCH_FORMAT;
  if (!name.startsWith('recipes/')) return undefined;
  return name.includes('-original-') ? ORIGINAL_FORMAT : RECIPES_FORMAT;
}
