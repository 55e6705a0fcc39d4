// The saved recipes. A name is only ever a key in the index: files are named by the hash of the original.
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, quote } from '../../api/errors.js';
import type { Store, StoredFile } from '../../store/store.js';
import { RECIPE_LIMITS } from '../../text/limits.js';
import { tidyName } from './recipe.js';
import type { Recipe } from './recipe.js';
import { INDEX_FORMAT, ORIGINAL_FORMAT, RECIPES_FORMAT, recipeFormatOf } from './stored.js';
import type { Entry, Version } from './stored.js';
import { mapInSlices, partsOf } from './upload.js';
import type { Upload } from './upload.js';

// Parts are small enough to write or read within a tick, and large enough that a big import is a few files.
const RECIPES_PER_PART = 100;
const ORIGINAL_BYTES_PER_PART = 512 * 1024;
const FOLDER = 'recipes';
const MOST_NAMES_OFFERED = 5;
/** A disk that hangs must not leave commands unanswered for ever. */
const LONGEST_WAIT_FOR_DISK_MS = 20_000;

const isSame = (a: Version, b: Version): boolean =>
  a.file === b.file && a.position === b.position && JSON.stringify(a.supplied) === JSON.stringify(b.supplied);

export function notFound(name: string, names: string[], where: string): Refusal {
  const alike = names.filter((other) => other.toLowerCase().includes(name.toLowerCase()));
  const offered = alike.length > 0 ? alike : names;
  const list = offered.slice(0, MOST_NAMES_OFFERED).map(quote).join(', ');
  const more = offered.length > MOST_NAMES_OFFERED ? ` and ${offered.length - MOST_NAMES_OFFERED} more` : '';
  const advice = names.length > 0 ? `It has ${list}${more}.` : 'It is empty: import a file first.';
  return new Refusal('not-found', `There is no recipe ${quote(name)} in ${where}. ${advice}`);
}

interface Arrival {
  name: string;
  version: Version;
  /** The recipe of this name is renamed, and keeps its older versions. */
  formerName?: string;
}

/** Changes must be made one at a time. */
export class Library {
  private readonly index: StoredFile<Entry[]>;
  private readonly entries: Map<string, Entry>;

  constructor(private readonly store: Store) {
    this.index = store.file('recipes', INDEX_FORMAT);
    this.entries = new Map(this.index.load()?.map((entry) => [entry.name, entry]));
  }

  /** In alphabetical order, whatever the letter case. */
  list(): Entry[] {
    return [...this.entries.values()]
      .map((entry) => ({ entry, key: entry.name.normalize('NFD').toLowerCase() }))
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
      .map(({ entry }) => entry);
  }

  names(): string[] {
    return this.list().map(({ name }) => name);
  }

  /** `older` counts back from the current version, which is 0. */
  version(name: string, older = 0): Version {
    const { versions } = this.entry(name);
    const version = versions[older];
    if (version) return version;
    const kept =
      versions.length === 1 ? 'no older version' : `no version that old: --older goes up to ${versions.length - 1}`;
    throw new Refusal('not-found', `The recipe ${quote(name)} has ${kept}.`);
  }

  recipe(name: string, { file, position }: Version): Recipe {
    const recipe = this.recipesPart(file, Math.floor(position / RECIPES_PER_PART)).load()?.[
      position % RECIPES_PER_PART
    ];
    if (!recipe) throw this.lost(name);
    return { ...recipe, name: tidyName(name) };
  }

  /** The whole file that the recipe came in, gzipped. */
  async original(name: string, { file }: Version): Promise<Buffer> {
    const count = this.originalPart(file, 0).load()?.parts ?? 1;
    const parts = await mapInSlices(Array.from({ length: count }), (_, number) => {
      const part = this.originalPart(file, number).load();
      if (!part) throw this.lost(name);
      return Buffer.from(part.gzip, 'base64');
    });
    return Buffer.concat(parts);
  }

  /** Returns the names that had another version before. */
  async add(upload: Upload, recipes: Arrival[]): Promise<string[]> {
    const added = recipes.filter(({ name, formerName }) => !this.entries.has(formerName ?? name)).length;
    if (this.entries.size + added > RECIPE_LIMITS.recipesInLibrary) {
      throw new Refusal(
        'too-large',
        `The library is limited to ${RECIPE_LIMITS.recipesInLibrary} recipes: delete some.`,
      );
    }
    await this.write(upload);
    const replaced = await this.commit(() => {
      this.rename(recipes);
      return recipes.filter(({ name, version }) => this.makeCurrent(name, version));
    });
    return replaced.map(({ name }) => name);
  }

  async restore(name: string, older: number): Promise<void> {
    await this.commit(() => this.makeCurrent(this.entry(name).name, this.version(name, older)));
  }

  async delete(name: string): Promise<void> {
    await this.commit(() => this.entries.delete(this.entry(name).name));
  }

  private entry(name: string): Entry {
    const entry = this.entries.get(tidyName(name));
    if (!entry) throw notFound(name, this.names(), 'the library');
    return entry;
  }

  private lost(name: string): Refusal {
    return new Refusal('failed', `The stored copy of ${quote(name)} is missing from the data folder: import it again.`);
  }

  /** All leave their names before any takes one, as two may have swapped. */
  private rename(arrivals: Arrival[]): void {
    const moves = arrivals.flatMap(({ name, formerName }) =>
      formerName ? { name, from: this.entry(formerName) } : [],
    );
    for (const { from } of moves) this.entries.delete(from.name);
    for (const { name, from } of moves) {
      const there = this.entries.get(name);
      this.entries.set(name, { name, versions: there ? [...there.versions, ...from.versions] : from.versions });
    }
  }

  private makeCurrent(name: string, version: Version): boolean {
    const before = this.entries.get(name)?.versions;
    const older = before?.filter((other) => !isSame(other, version)) ?? [];
    this.entries.set(name, { name, versions: [version, ...older.slice(0, RECIPE_LIMITS.olderVersions)] });
    return before !== undefined;
  }

  private recipesPart(file: string, number: number): StoredFile<Recipe[]> {
    return this.store.file(`${FOLDER}/${file}-recipes-${number}`, RECIPES_FORMAT);
  }

  private originalPart(file: string, number: number): StoredFile<{ parts: number; gzip: string }> {
    return this.store.file(`${FOLDER}/${file}-original-${number}`, ORIGINAL_FORMAT);
  }

  /** On the disk before the index names them, so that a power cut leaves no name without its recipe. */
  private async write({ id, recipes, gzip }: Upload): Promise<void> {
    const parts = partsOf(gzip, ORIGINAL_BYTES_PER_PART);
    await mapInSlices(parts, (part, number) =>
      this.originalPart(id, number).save({ parts: parts.length, gzip: part.toString('base64') }),
    );
    await mapInSlices(Array.from({ length: Math.ceil(recipes.length / RECIPES_PER_PART) }), (_, number) =>
      this.recipesPart(id, number).save(recipes.slice(number * RECIPES_PER_PART, (number + 1) * RECIPES_PER_PART)),
    );
    await this.stored();
  }

  private stored(): Promise<void> {
    return Promise.race([this.store.flush(), sleep(LONGEST_WAIT_FOR_DISK_MS, undefined, { ref: false })]);
  }

  private filesInUse(): Set<string> {
    return new Set([...this.entries.values()].flatMap(({ versions }) => versions.map(({ file }) => file)));
  }

  /** Removes only the files that this change left unused: those of a damaged index may still be rescued. */
  private async commit<Result>(change: () => Result): Promise<Result> {
    const unused = this.filesInUse();
    const result = change();
    for (const file of this.filesInUse()) unused.delete(file);
    this.index.save([...this.entries.values()]);
    await this.stored();
    if (unused.size === 0) return result;
    const parts = this.store.list(FOLDER).filter((name) => unused.has(name.split(/[/-]/)[1] ?? ''));
    await mapInSlices(parts, (name) => this.store.file(name, recipeFormatOf(name) ?? RECIPES_FORMAT).remove());
    return result;
  }
}
