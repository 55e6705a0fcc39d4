// Formats that brewers have and kettled does not read, each refused by name and with a way on.
import { Refusal } from '../../../api/errors.js';
import { objectOf } from './words.js';
import type { Fields } from './words.js';

const TYPE_IT = 'type its steps as a schedule';
const HEAD_BYTES = 2000;

const refusal = (what: string, wayOn: string): Refusal =>
  new Refusal('invalid', `This is ${what}, which kettled does not read: ${wayOn}.`);

/** By the name of a table or a column that only that program has. */
const DATABASES: [mark: string, program: string, formats: string][] = [
  ['Hopfengaben', 'Kleiner Brauhelfer', 'JSON or BeerXML'],
  ['F_R_NAME', 'BeerSmith', '.bsmx or BeerXML'],
  ['mashstep', 'Brewtarget', 'BeerXML or BeerJSON'],
];

export function refuseUnreadFile(bytes: Buffer): void {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  if (head.startsWith('PK\x03\x04') || head.startsWith('\x1f')) {
    throw new Refusal('invalid', 'The file is a compressed archive: unpack it, and send the recipe inside.');
  }
  if (head.startsWith('%PDF-')) throw refusal('a PDF document', `export the recipe as BeerXML, or ${TYPE_IT}`);
  if (!head.startsWith('SQLite format 3')) return;
  const [, program, formats] = DATABASES.find(([mark]) => bytes.includes(mark)) ?? [];
  if (program) throw refusal(`${program}'s SQLite database`, `export the recipe from ${program} as ${formats}`);
  throw refusal(
    "an SQLite database, such as Kleiner Brauhelfer's",
    'export the recipe from its program as BeerXML, or from Kleiner Brauhelfer as JSON',
  );
}

export function refuseUnreadText(text: string): void {
  const head = text.slice(0, HEAD_BYTES).trimStart();
  if (/^(<!doctype html|<html)/i.test(head)) {
    throw new Refusal('invalid', "This is a web page, not a recipe: use the site's export to download BeerXML.");
  }
  if (/^(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)?<xsud[\s>]/i.test(head)) {
    throw refusal("Kleiner Brauhelfer 1's .xsud", 'export the recipe from it as BeerXML');
  }
  if (/^basic:[ \t]*$/m.test(head) && /^steps:/m.test(text)) {
    throw refusal('a CraftBeerPi recipe', `send the file that it was made from, or ${TYPE_IT}`);
  }
}

export function refuseUnreadJson({ misc, mash }: Fields): void {
  if (!Array.isArray(misc) || !Array.isArray(mash) || !('Sudname' in objectOf(misc[0]))) return;
  throw refusal(
    'a Brautomat mash plan',
    `send the file that it was made from (Kleiner Brauhelfer, MaischeMalzundMehr or Brewfather), or ${TYPE_IT}`,
  );
}
