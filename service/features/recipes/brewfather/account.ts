// An account's recipes and planned batches, each read as its exported file would be.
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { Refusal } from '../../../api/errors.js';
import { isObject } from '../../../core/units/plain.js';
import { readRecipes } from '../read.js';
import { tidyName } from '../recipe.js';
import type { Recipe } from '../recipe.js';
import { Denied, idOf } from './api.js';
import type { BrewfatherApi } from './api.js';
import { SYNC_LIMITS } from './limits.js';
import { withSuffix } from './names.js';

export type List = 'recipes' | 'batches';

export interface Item {
  /** The list, a slash, and Brewfather's id, which outlasts a change of name. */
  id: string;
  recipe: Recipe;
  /** Of what kettled reads, so that a new time stamp or tasting note is no change. */
  digest: string;
  /** The JSON that Brewfather sent, deflated and in base64: the service holds all of these at once. */
  original: string;
}

export interface Fetched {
  items: Item[];
  /** The list that the key has no scope for, if there is one. */
  denied: List | null;
}

const LONGEST_BATCH_NAME = 40;

const nameOf = (value: unknown): string =>
  isObject(value) && typeof value.name === 'string' ? tidyName(value.name) : '';

function readRecipe(fields: unknown, json: string): Recipe {
  const name = nameOf(fields) || 'Unnamed recipe';
  if (!isObject(fields)) return { name, error: 'Brewfather sent no recipe for it.' };
  if (json.length > SYNC_LIMITS.recipeBytes) return { name, error: 'It is larger than the limit of 1 MiB.' };
  try {
    return readRecipes(Buffer.from(json))[0] ?? { name, error: 'Brewfather sent no recipe for it.' };
  } catch (error) {
    if (error instanceof Refusal) return { name, error: error.message };
    throw error;
  }
}

/** A batch has a copy of its recipe, which may have been changed, and is called "Batch" until the brewer says otherwise. */
function batchName(batch: unknown, recipeName: string): string {
  const number = isObject(batch) && typeof batch.batchNo === 'number' ? ` ${batch.batchNo}` : '';
  const own = nameOf(batch);
  const label = ['', 'Batch', recipeName].includes(own) ? '' : `, ${own.slice(0, LONGEST_BATCH_NAME)}`;
  return withSuffix(recipeName, `batch${number}${label}`);
}

function readItem(list: List, entry: unknown, place: number): Item {
  const id = idOf(entry);
  const fields = list === 'batches' && isObject(entry) ? entry.recipe : entry;
  const json = JSON.stringify(fields ?? null);
  const read =
    id === undefined
      ? { name: nameOf(fields) || `Entry ${place}`, error: 'Brewfather sent it with no id.' }
      : readRecipe(fields, json);
  const recipe = list === 'batches' ? { ...read, name: batchName(entry, read.name) } : read;
  const digest = createHash('sha256').update(JSON.stringify(recipe)).digest('hex').slice(0, 24);
  const original = 'error' in recipe ? '' : deflateSync(json).toString('base64');
  return { id: `${list}/${id ?? `#${place}`}`, recipe, digest, original };
}

export async function fetchAccount(api: BrewfatherApi): Promise<Fetched> {
  const items = new Map<string, Item>();
  let denied: List | null = null;
  for (const list of ['recipes', 'batches'] as const) {
    try {
      for await (const entry of api.list(list, list === 'batches' ? { status: 'Planning' } : {})) {
        const item = readItem(list, entry, items.size + 1);
        items.set(item.id, item);
      }
    } catch (error) {
      if (!(error instanceof Denied)) throw error;
      if (denied) {
        throw new Refusal(
          'forbidden',
          'Brewfather refused the API key: check brewfather.userId and brewfather.apiKey, and that the key has the scopes Read Recipes and Read Batches.',
        );
      }
      denied = list;
    }
  }
  return { items: [...items.values()], denied };
}
