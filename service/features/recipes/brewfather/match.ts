// Which saved recipe stands for which of Brewfather's. Each version that a sync saves says where it came from, so this
// follows restores, deletions and backups with no record of its own.
import type { Entry, Origin } from '../stored.js';
import { mapInSlices } from '../upload.js';
import type { Item } from './account.js';
import { freeName } from './names.js';

export interface Copy {
  name: string;
  /** What was last synced under this name, even if the brewer has since restored an older version. */
  origin: Origin;
  /** The brewer has saved a file over it. */
  isOverwritten: boolean;
}

export interface Placed {
  item: Item;
  name: string;
  /** The name that it had in the library, before it was renamed in Brewfather. */
  formerName?: string;
  warning?: string;
}

/** By Brewfather's id. */
export function findCopies(entries: Entry[]): Map<string, Copy> {
  const copies = new Map<string, Copy>();
  for (const { name, versions } of entries) {
    const [origin] = versions.flatMap((version) => version.origin ?? []).sort((a, b) => b.sync - a.sync);
    if (!origin || origin.sync < (copies.get(origin.id)?.origin.sync ?? 0)) continue;
    copies.set(origin.id, { name, origin, isOverwritten: versions[0].origin === undefined });
  }
  return copies;
}

interface Shelf {
  entries: Entry[];
  copies: Map<string, Copy>;
  /** Whether the recipe of the item's name may become an older version of the item. */
  givesWayTo(item: Item): boolean;
}

/** Names what is new or changed. A recipe keeps its name until it is renamed, and none takes the brewer's own. */
export async function place(items: Item[], { entries, copies, givesWayTo }: Shelf): Promise<Placed[]> {
  const copyOf = ({ id }: Item): Copy | undefined => (copies.get(id)?.isOverwritten ? undefined : copies.get(id));
  const saved = new Set(entries.map(({ name }) => name));
  const brewers = new Set(entries.flatMap(({ name, versions }) => (versions[0].origin ? [] : name)));
  const given = new Set<string>();
  const names = new Map<Item, string>();
  const give = (item: Item, name: string): void => {
    names.set(item, name);
    given.add(name);
  };
  const isFree = (name: string): boolean => !saved.has(name) && !given.has(name);

  for (const item of items) {
    const copy = copyOf(item);
    if (copy?.origin.name === item.recipe.name) give(item, copy.name);
    else if (copy) saved.delete(copy.name);
  }
  // Every recipe that can have its own name gets it before any is numbered: one may be called "Stout (2)".
  await mapInSlices(items, (item) => {
    const { name } = item.recipe;
    if (!names.has(item) && !given.has(name) && (!saved.has(name) || givesWayTo(item))) give(item, name);
  });
  return mapInSlices(items, (item) => {
    const wanted = item.recipe.name;
    const isBrewers = brewers.has(wanted);
    const name = names.get(item) ?? freeName(wanted, isBrewers ? 'Brewfather' : '', isFree);
    const before = copyOf(item)?.name;
    const formerName = before === name ? undefined : before;
    const isDisplaced = !names.has(item);
    given.add(name);
    const clash = isBrewers
      ? 'A recipe of your own has its name, and was left as it is.'
      : 'Brewfather has several of this name.';
    const warning = isDisplaced ? clash : undefined;
    return { item, name, formerName, warning };
  });
}
