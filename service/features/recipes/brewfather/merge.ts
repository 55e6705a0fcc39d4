// Puts what was fetched into the library, in one change.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { createGzip, inflateSync } from 'node:zlib';
import { Refusal, quote } from '../../../api/errors.js';
import type { Service } from '../../../engine/service.js';
import { describeRefusals } from '../desk.js';
import type { Imported, RecipeDesk } from '../desk.js';
import type { Library } from '../library.js';
import { planRecipe, suppliesAnything } from '../plan.js';
import { mapInSlices } from '../upload.js';
import type { Upload } from '../upload.js';
import type { Fetched, Item } from './account.js';
import { findCopies, place } from './match.js';

export interface Synced extends Imported {
  unchanged: string[];
  /** About the sync as a whole. */
  notes: string[];
}

const MOST_NAMES_LISTED = 5;
const NO_SCOPE = {
  recipes: 'Only planned batches were fetched: the API key lacks the scope Read Recipes.',
  batches: 'Planned batches were not fetched: the API key lacks the scope Read Batches.',
};

function* listOfOriginals(items: Item[]): Generator<string | Buffer> {
  for (const [index, { original }] of items.entries()) {
    yield index === 0 ? '[' : ',\n';
    yield inflateSync(Buffer.from(original, 'base64'));
  }
  yield ']\n';
}

/** As if the recipes had been exported to one file. */
async function asUpload(items: Item[]): Promise<Upload> {
  const hash = createHash('sha256');
  await mapInSlices(items, ({ digest, original }) => hash.update(digest).update(original));
  const gzip = await buffer(Readable.from(listOfOriginals(items)).pipe(createGzip()));
  return { id: hash.digest('hex').slice(0, 24), recipes: items.map(({ recipe }) => recipe), gzip };
}

/** Whether the brewer has already imported this very recipe from a file. */
function isImported(library: Library, { recipe }: Item): boolean {
  const version = library.version(recipe.name);
  if (version.origin || suppliesAnything(version.supplied)) return false;
  try {
    return isDeepStrictEqual(library.recipe(recipe.name, version), recipe);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

function noteDeleted(names: string[]): string[] {
  if (names.length === 0) return [];
  const more = names.length > MOST_NAMES_LISTED ? ` and ${names.length - MOST_NAMES_LISTED} more` : '';
  return [`No longer in Brewfather, and kept here: ${names.slice(0, MOST_NAMES_LISTED).map(quote).join(', ')}${more}.`];
}

/** The brewer who has just changed a recipe on the phone would otherwise brew the old one. */
function noteLoaded(service: Service, outdated: string[]): string[] {
  const name = service.schedule()?.name;
  if (name === undefined || !outdated.includes(name)) return [];
  const isBrewing = service.phase().mode === 'auto';
  const advice = isBrewing ? 'the running brew goes on as it began' : 'load it again to brew the new version';
  return [`${quote(name)} has changed since it was loaded: ${advice}.`];
}

/** Must have the desk's turn. */
export async function merge(service: Service, desk: RecipeDesk, { items, denied }: Fetched): Promise<Synced> {
  const { library } = desk;
  const entries = library.list();
  const copies = findCopies(entries);
  const ids = new Set(items.map(({ id }) => id));
  const gone = [...copies.values()].filter(
    ({ origin: { id }, isOverwritten }) => !ids.has(id) && !isOverwritten && id.split('/')[0] !== denied,
  );
  const goneNames = new Set(gone.map(({ name }) => name));

  const settings = service.settings();
  const reply: Synced = { saved: [], refused: [], replaced: [], warnings: [], unchanged: [], notes: [] };
  const changed = new Map<Item, string[]>();
  await mapInSlices(items, (item) => {
    const copy = copies.get(item.id);
    if (copy?.origin.digest === item.digest) return reply.unchanged.push(copy.name);
    const planned = planRecipe(item.recipe, settings);
    if (!('error' in planned)) return changed.set(item, planned.warnings);
    // The error may say how to supply what is missing, which takes a file.
    const error = `${planned.error} Mend it in Brewfather, or import it from a file.`;
    return reply.refused.push({
      name: planned.name,
      error: copy ? `${error} The version from before is kept.` : error,
    });
  });
  if (denied) reply.notes.push(NO_SCOPE[denied]);
  if (items.length === 0) reply.notes.push('Brewfather had nothing to bring in.');
  else if (reply.refused.length === items.length) {
    throw new Refusal('invalid', ['Nothing was saved.', describeRefusals(reply.refused), ...reply.notes].join(' '));
  }

  const givesWayTo = (item: Item): boolean => goneNames.has(item.recipe.name) || isImported(library, item);
  const placed = await place([...changed.keys()], { entries, copies, givesWayTo });
  if (placed.length > 0) {
    const upload = await asUpload(placed.map(({ item }) => item));
    const { clock } = service;
    const savedAt = clock.wallKnown() ? new Date(clock.wallMs()).toISOString() : null;
    const sync = Math.max(0, ...[...copies.values()].map(({ origin }) => origin.sync)) + 1;
    const versions = placed.map(({ item: { id, digest, recipe }, name, formerName }, position) => ({
      name,
      formerName,
      version: { file: upload.id, position, supplied: {}, savedAt, origin: { id, name: recipe.name, digest, sync } },
    }));
    reply.replaced = await library.add(upload, versions);
    desk.publish();
  }

  for (const { item, name, formerName, warning } of placed) {
    const renamed = formerName === undefined ? [] : [`It was called ${quote(formerName)} until now.`];
    const warnings = [...renamed, ...(warning ? [warning] : []), ...(changed.get(item) ?? [])];
    reply.saved.push(name);
    if (warnings.length > 0) reply.warnings.push({ name, warnings });
    goneNames.delete(name);
  }
  // A batch leaves the list when its brew day comes, which is no news.
  const deleted = gone.filter(({ name, origin }) => goneNames.has(name) && origin.id.startsWith('recipes/'));
  reply.notes.push(
    ...noteLoaded(service, [...reply.replaced, ...placed.flatMap(({ formerName }) => formerName ?? [])]),
    ...noteDeleted(deleted.map(({ name }) => name)),
  );
  return reply;
}
