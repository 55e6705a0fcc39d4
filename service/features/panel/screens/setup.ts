// Settings, from their schema; probes; and the status page.
import type { Field } from '../../../core/settings/fields.js';
import { listSettings, settingAt } from '../../../core/settings/settings.js';
import type { Setting } from '../../../core/settings/settings.js';
import { capitalise, spread } from '../layout.js';
import { degrees, show, upAndDown } from '../quantity.js';
import { BACK } from '../screen.js';
import type { Effect, Facts, Keys, Page } from '../screen.js';
import { around, choiceEditor, menu, notice, numberEditor, optionalEditor, reader, showChoice } from '../widgets.js';
import type { Choice, Item } from '../widgets.js';

/** There is no keyboard, so these are offered beside the names in use. */
const PROBE_NAMES = ['kettle', 'sparge', 'mash', 'boil', 'chiller', 'aux'];
const ADDRESS_DIGITS = 8;

function choicesOf(field: Field, probes: readonly string[]): readonly Choice[] {
  if (field.kind === 'choice') return field.choices;
  if (field.kind === 'probe') return field.nullable ? [...probes, null] : probes;
  return [false, true];
}

export function settingItem({ path, field }: Setting, { settings, info }: Facts): Item {
  const { unit } = settings.display;
  const keys = (value: unknown): Keys => ({
    pump: { label: 'Save', send: ['settings/set', { [path]: value }], close: 1 },
  });
  const [text, current] = [field.label, settingAt(settings, path)];
  if (!('min' in field)) {
    const open = choiceEditor({ title: text, keys }, choicesOf(field, info.probes), current as Choice);
    return { text, value: showChoice(current as Choice), open };
  }
  const [value, initial] = [current, field.default] as [number | null, number | null];
  const editor = { title: text, note: `Default ${initial === null ? 'none' : show(initial, field, unit)}`, keys };
  // The least power budget that is of any use lets the largest heater run.
  const largestHeater = field.unit === 'W' ? Math.max(0, ...Object.values(info.watts)) : undefined;
  const quantity = { ...field, detent: initial ?? largestHeater };
  const optional = value === null || ('nullable' in field && field.nullable);
  return {
    text,
    value: value === null ? 'none' : show(value, field, unit),
    open: optional ? optionalEditor(editor, quantity, value) : numberEditor(editor, quantity, value),
  };
}

const groupOf = ({ path }: Setting): string => path.slice(0, path.indexOf('.'));

const usable = ({ info }: Facts): Setting[] =>
  listSettings(info.probes).filter(({ field }) => !field.needs || info.outputs.includes(field.needs));

function groupMenu(group: string): Page {
  return menu(capitalise(group), (facts) =>
    usable(facts)
      .filter((setting) => groupOf(setting) === group)
      .map((setting) => settingItem(setting, facts)),
  );
}

export const settingsMenu = menu('Settings', (facts) =>
  [...new Set(usable(facts).map(groupOf))].map((group) => ({ text: capitalise(group), open: groupMenu(group) })),
);

interface FoundProbe {
  address: string | null;
  name: string | null;
  temperature: number | null;
}

/** Each move asks for the readings afresh, so that a probe can be told by warming it in the hand. */
function listProbes(at: number): Effect {
  return { send: ['probe/list'], openReply: (found) => probePage(found as FoundProbe[], at) };
}

function probePage(found: FoundProbe[], wanted: number): Page {
  const at = around(wanted, found.length);
  const probe = found[at];
  if (!probe) return notice('No probe was found. Check its wiring.');
  const { address, name, temperature } = probe;
  const keys = (chosen: Choice): Keys => ({
    pump: { label: 'Save', send: ['probe/name', { address, name: chosen }], close: 2 },
  });
  return ({ settings, info }) => {
    const title = address === null ? 'Not on 1-Wire' : `Address ..${address.slice(-ADDRESS_DIGITS)}`;
    const names = [...new Set([...info.probes, ...PROBE_NAMES]), null];
    return {
      rows: [
        spread(name ?? 'No name', `${at + 1}/${found.length}`),
        title,
        degrees(temperature, settings.display.unit),
      ],
      keys: {
        ...upAndDown((steps) => ({ ...listProbes(at - Math.sign(steps)), close: 1 })),
        heat: BACK,
        pump: address !== null && { label: 'Name', open: choiceEditor({ title, note: 'Call it', keys }, names, name) },
      },
    };
  };
}

export const probeMenu = menu('Probes', () => [
  { text: 'Identify and name', ...listProbes(0) },
  { text: 'Offsets and roles', open: groupMenu('probes') },
]);

export const statusPage = reader(({ state, settings, info, address }) => [
  ...state.warnings.map(({ text }) => text),
  ...Object.entries(state.probes).map(([name, reading]) => `${name} ${degrees(reading, settings.display.unit)}`),
  address ?? 'No network',
  `id ${info.id}`,
  `kettled ${info.version}`,
  'Up+Down stops all.',
]);
