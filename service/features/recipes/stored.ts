// The library's files. An import writes its recipes and its original once, in parts; the index names them.
import { z } from 'zod';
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

function format<Value>(schema: z.ZodType<Value>): Format<Value> {
  return { version: 1, parse: (data) => schema.parse(data) };
}

/** `recipes`. Version 2 added `origin`. */
export const INDEX_FORMAT: Format<Entry[]> = { ...format(z.array(entry)), version: 2, migrations: { 1: (old) => old } };
/** `recipes/<file>-recipes-<part>` */
export const RECIPES_FORMAT = format(z.array(recipeSchema));
/** `recipes/<file>-original-<part>`: a piece of the gzipped file, in base64. */
export const ORIGINAL_FORMAT = format(z.object({ parts: z.int().min(1), gzip: z.string() }));
/** `recipe-watch`: what became of each file in the watched folder. */
export const WATCH_FORMAT = format(
  z.array(z.object({ name: z.string(), stamp: z.string(), refusal: z.string().nullable() })),
);

/** The format of a stored file that belongs to the library. */
export function recipeFormatOf(name: string): Format<unknown> | undefined {
  if (name === 'recipes') return INDEX_FORMAT;
  if (name === 'recipe-watch') return WATCH_FORMAT;
  if (!name.startsWith('recipes/')) return undefined;
  return name.includes('-original-') ? ORIGINAL_FORMAT : RECIPES_FORMAT;
}
