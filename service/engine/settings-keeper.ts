// The settings of one rig: stored, changed all or nothing, and checked against what is fitted.
import type { Rig } from '../../drivers/rig.js';
import { Refusal, quote } from '../api/errors.js';
import { chosenHeaters, heatersOf, vesselNamed } from '../core/rig/description.js';
import type { RigDescription } from '../core/rig/description.js';
import type { Settings } from '../core/settings/schema.js';
import { listSettings, readPatch, resolveSettings } from '../core/settings/settings.js';
import type { Overrides } from '../core/settings/settings.js';
import { isFromFirstRelease } from '../store/first-release.js';
import type { Store, StoredFile } from '../store/store.js';
import { FIRST_RELEASE_SETTINGS, SETTINGS_FORMAT } from './formats.js';

type Fitted = Pick<Rig, 'fittings' | 'probeNames'>;

/** Why these settings cannot work on this rig, by the path of the setting at fault. */
function misfits(
  { probes, sparge, elements, power }: Settings,
  rig: Fitted,
  description: RigDescription,
): Map<string, string> {
  const found = new Map<string, string>();
  const names = rig.probeNames();
  const needProbe = (path: string, name: string | null): void => {
    if (name !== null && !names.includes(name))
      found.set(
        path,
        `${path} names a probe that this rig lacks, ${quote(name)}. It has: ${names.join(', ') || 'none'}.`,
      );
  };
  for (const [role, { primary, auxiliary }] of Object.entries(probes.roles)) {
    needProbe(`probes.roles.${role}.primary`, primary);
    needProbe(`probes.roles.${role}.auxiliary`, auxiliary);
  }
  if (sparge.controlled || sparge.probe !== 'sparge') needProbe('sparge.probe', sparge.probe);
  const shared = (['preMash', 'mash', 'manual'] as const).find((role) => probes.roles[role].primary === sparge.probe);
  if (sparge.controlled && shared) {
    found.set(
      'sparge.controlled',
      `sparge.probe is also probes.roles.${shared}.primary, and one probe cannot control two vessels. Choose another for one of them.`,
    );
  }
  if (sparge.enabled && !rig.fittings.sparge)
    found.set('sparge.enabled', 'sparge.enabled needs a sparge output. Add one to the config file.');
  for (const [stage, chosen] of Object.entries(elements)) {
    const missing = chosenHeaters(vesselNamed(description, description.boil), chosen).find(
      (heater) => !rig.fittings[heater],
    );
    if (missing)
      found.set(`elements.${stage}`, `elements.${stage} needs a ${missing} output. Add one to the config file.`);
  }
  for (const heater of heatersOf(description)) {
    const watts = rig.fittings[heater]?.watts;
    if (power.budgetWatts === null || watts === undefined || (watts !== null && watts <= power.budgetWatts)) continue;
    const problem =
      watts === null
        ? `needs the watts of the ${heater} heater. Add them to the config file`
        : `is less than the ${heater} heater's ${watts} W, so that could never be on. Raise it`;
    if (!found.has('power.budgetWatts'))
      found.set('power.budgetWatts', `power.budgetWatts ${problem}, or set the budget to null.`);
  }
  return found;
}

/** Why a heater must not go by the probe that a setting names: on this rig, that probe has another place. */
function misplaced(path: string, probe: unknown, { name, vessels, mash, sparge }: RigDescription): string | null {
  const fixed = vessels.flatMap((vessel) => ('name' in vessel.probe ? [vessel.probe.name] : []));
  const onPath = [...fixed, mash.wortProbe, mash.grainProbe].some((each) => each !== null && each === probe);
  const hasTank = sparge === mash.vessel;
  const isWrong =
    path === 'sparge.probe'
      ? onPath || (hasTank && probe !== sparge)
      : /^probes\.roles\.\w+\.primary$/.test(path) && (onPath || (hasTank && probe === sparge));
  if (!isWrong) return null;
  return `${path} cannot be ${quote(probe)} on the rig ${name}: that probe is not beside the heater. Choose the one that is.`;
}

/** To be opened before any other file is written, while those still show where the folder is from. */
export function openSettingsFile(store: Store): StoredFile<Overrides> {
  const file = store.file('settings', SETTINGS_FORMAT) as StoredFile<Overrides>;
  if (file.load() === undefined && isFromFirstRelease(store.dir)) file.save(FIRST_RELEASE_SETTINGS);
  return file;
}

export class SettingsKeeper {
  current: Settings;
  #overrides: Overrides;

  constructor(
    readonly file: StoredFile<Overrides>,
    readonly rig: Fitted,
    readonly description: RigDescription,
  ) {
    this.#overrides = file.load() ?? {};
    this.current = this.resolve();
  }

  /** Stored values for probes that are absent or elsewhere, or of a later version, are kept but not used. */
  resolve(overrides = this.#overrides): Settings {
    const probes = this.rig.probeNames();
    const valid = listSettings(probes).flatMap(({ path, field }) => {
      const { success, data } = field.schema.safeParse(overrides[path]);
      return success && !misplaced(path, data, this.description) ? [[path, data] as const] : [];
    });
    return resolveSettings(Object.fromEntries(valid), probes);
  }

  /** Settings that stopped fitting when the wiring changed. */
  problems(): string[] {
    return [...this.#misplacedIn(this.#overrides), ...misfits(this.current, this.rig, this.description).values()];
  }

  /** `approve` may throw, and then nothing changes. */
  change(patch: Record<string, unknown>, approve: (next: Settings) => void): void {
    const changes = readPatch(patch, this.rig.probeNames());
    const [wrong] = this.#misplacedIn(changes);
    if (wrong) throw new Refusal('invalid', wrong);
    const overrides = { ...this.#overrides, ...changes };
    const next = this.resolve(overrides);
    const known = this.problems();
    const fresh = [...misfits(next, this.rig, this.description).values()].find((problem) => !known.includes(problem));
    if (fresh) throw new Refusal('invalid', fresh);
    approve(next);
    if (JSON.stringify(overrides) !== JSON.stringify(this.#overrides)) this.file.save(overrides);
    [this.#overrides, this.current] = [overrides, next];
  }

  #misplacedIn(overrides: Overrides): string[] {
    return Object.entries(overrides).flatMap(([path, value]) => misplaced(path, value, this.description) ?? []);
  }
}
