// A file's bytes to its recipes. The format is told by content, never by the file's name.
import { Refusal } from '../../api/errors.js';
import { parseSchedule } from '../../core/brew/schedule.js';
import { decodeText } from '../../text/decode.js';
import { readBeerJsonRecipe } from './formats/beerjson.js';
import { readBeerXml } from './formats/beerxml.js';
import { brewfatherRecipeIn, readBrewfatherRecipe } from './formats/brewfather.js';
import { objectOf } from './formats/builder.js';
import { resolveEntities } from './formats/entities.js';
import { parseJson } from '../../text/json.js';
import { checkFileSize, checkRecipeCount } from '../../text/limits.js';
import { tidyName } from './recipe.js';
import type { Recipe } from './recipe.js';
import { readScheduleText } from '../../text/schedule-text.js';

const FORMATS = 'kettled reads BeerXML, BeerJSON, Brewfather JSON, and its own schedules in JSON or YAML';
const EXPORT_KEY = /"(beerjson|recipes?|ingredients|boilTime|fermentables|hops|_type)"\s*:/;
const SCHEDULE_KEY = /(^|[\s{,"'])(rests|boil)["']?[ \t]{0,20}:/i;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

/** Web sites leave HTML entities in the strings of their JSON too. */
const withoutEntities = (json: string): string =>
  json.replace(/(?:&#?\w{1,32};){1,100}/g, (run) => JSON.stringify(resolveEntities(run)).slice(1, -1));

function readJsonExport(document: unknown): Recipe[] {
  const root = objectOf(document);
  const beerjson = 'beerjson' in root;
  const items = listOf(beerjson ? (objectOf(root.beerjson).recipes ?? []) : (root.recipes ?? document));
  checkRecipeCount(items.length);
  const recipes = items.map((item) => {
    if (beerjson || 'ingredients' in objectOf(item)) return readBeerJsonRecipe(objectOf(item));
    const brewfather = brewfatherRecipeIn(item);
    return brewfather && readBrewfatherRecipe(brewfather);
  });
  if (recipes.every((recipe) => recipe === undefined)) return [];
  return recipes.map(
    (recipe, index) => recipe ?? { name: `Entry ${index + 1}`, error: `This entry is not a recipe: ${FORMATS}.` },
  );
}

function readTypedSchedule(bytes: Buffer): Recipe {
  const schedule = parseSchedule(readScheduleText(bytes));
  return { name: tidyName(schedule.name) || 'Unnamed recipe', schedule };
}

function readByContent(bytes: Buffer): Recipe[] {
  const text = decodeText(bytes);
  const [first] = text.trimStart();
  if (first === undefined) throw new Refusal('invalid', 'The file is empty: export or copy it again.');
  if (text.startsWith('PK\x03\x04') || text.startsWith('\x1f')) {
    throw new Refusal('invalid', 'The file is a compressed archive: unpack it, and send the recipe inside.');
  }
  if (first === '<') return readBeerXml(text.replace(/^\s+/, (blanks) => blanks.replace(/[^\r\n]/g, '')));
  const exported = EXPORT_KEY.test(text);
  if (!exported && SCHEDULE_KEY.test(text)) return [readTypedSchedule(bytes)];
  return exported || first === '{' || first === '[' ? readJsonExport(parseJson(withoutEntities(text))) : [];
}

/** At least one recipe, or a `Refusal` of the whole file. */
export function readRecipes(bytes: Buffer): Recipe[] {
  checkFileSize(bytes.length);
  const recipes = readByContent(bytes);
  if (recipes.length === 0) throw new Refusal('invalid', `The file holds no recipe: ${FORMATS}.`);
  return recipes;
}
