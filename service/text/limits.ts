import { Refusal } from '../api/errors.js';

const MIB = 1024 * 1024;

export const RECIPE_LIMITS = {
  fileBytes: 16 * MIB,
  depth: 64,
  recipesInFile: 5000,
  recipesInLibrary: 10_000,
  /** Mash steps, fermentables, hops or other additions in one recipe, each counted apart. */
  entries: 1000,
  /** Objects and lists in a JSON file: they cost far more memory than their two bytes. */
  jsonContainers: 500_000,
  scheduleJsonBytes: MIB,
  scheduleYamlBytes: 64 * 1024,
  /** Line ends, commas, colons, dashes and brackets: they set the parsing time, for which the control loop waits. */
  scheduleYamlMarks: 5000,
  olderVersions: 5,
} as const;

export function checkFileSize(bytes: number): void {
  if (bytes <= RECIPE_LIMITS.fileBytes) return;
  const limit = `${RECIPE_LIMITS.fileBytes / MIB} MiB`;
  throw new Refusal('too-large', `The file is larger than the limit of ${limit}: export fewer recipes at a time.`);
}

export function checkRecipeCount(count: number): void {
  if (count <= RECIPE_LIMITS.recipesInFile) return;
  const limit = RECIPE_LIMITS.recipesInFile;
  throw new Refusal('too-large', `The file holds more than the limit of ${limit} recipes: export fewer at a time.`);
}

export const tooDeep = (): Refusal =>
  new Refusal('invalid', `The file is nested more than ${RECIPE_LIMITS.depth} levels deep, which no recipe is.`);

export const cutShort = (format: string): Refusal =>
  new Refusal('invalid', `The ${format} is truncated: it ends before it is complete. Export or copy the file again.`);
