// Writes the reference tables in docs/ from the schemas: npm run docs
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { createFeatures } from '../dist/service/cli/features.js';
import { FIRST_PROBE } from '../dist/service/core/settings/fields.js';
import { listSettings } from '../dist/service/core/settings/settings.js';

const code = (text) => `\`${text}\``;
const table = (...rows) =>
  rows
    .toSpliced(
      1,
      0,
      rows[0].map(() => '---'),
    )
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function allowed(field) {
  if (field.kind === 'switch') return 'true, false';
  if (field.kind === 'choice') return field.choices.map(code).join(', ');
  const range =
    field.kind === 'probe'
      ? "a probe's name"
      : field.max === Infinity
        ? `${field.min} or more`
        : `${field.min} to ${field.max} ${field.unit ?? ''}`.trim();
  return field.nullable ? `${range}, or null` : range;
}

function settings() {
  const row = ({ path, field }) => [
    code(path),
    field.default === FIRST_PROBE ? 'the first probe' : code(field.default),
    allowed(field),
    field.description,
  ];
  return table(['Setting', 'Default', 'Values', 'Meaning'], ...listSettings(['<probe>']).map(row));
}

function commands() {
  const payload = (text = '') => (text.startsWith('{') ? code(text) : text);
  const row = (each) => [code(each.name), payload(each.payload), each.bare ? code(each.bare) : '', each.description];
  return table(
    ['Command', 'Payload', 'Bare value', 'What it does'],
    ...createFeatures({})
      .flatMap((feature) => feature.commands ?? [])
      .map(row),
  );
}

/** Each page as it is, and as the schemas say that it should be. */
export async function referencePages() {
  const pages = Object.entries({ 'settings.md': settings, 'commands.md': commands });
  return Promise.all(
    pages.map(async ([name, generate]) => {
      const path = fileURLToPath(new URL(`../docs/${name}`, import.meta.url));
      const current = readFileSync(path, 'utf8');
      const text = current.replace(/(<!-- npm run docs .*-->)[^]*/, (_, marker) => `${marker}\n\n${generate()}\n`);
      return { path, current, fresh: await format(text, { ...(await resolveConfig(path)), filepath: path }) };
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { path, fresh } of await referencePages()) writeFileSync(path, fresh);
}
