import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { tidyName } from '../recipe.js';

/** "Name (suffix)". A long name gives way, so that the suffix still tells it from others. */
export const withSuffix = (name: string, suffix: string): string =>
  tidyName(`${name.slice(0, SCHEDULE_LIMITS.nameLength - suffix.length - 3)} (${suffix})`);

/** The first of "Name (Brewfather)", "Name (Brewfather 2)"… or, with no label, of "Name (2)", "Name (3)"… */
export function freeName(name: string, label: string, isFree: (name: string) => boolean): string {
  for (let count = label ? 1 : 2; ; count++) {
    const candidate = withSuffix(name, count === 1 ? label : `${label} ${count}`.trim());
    if (isFree(candidate)) return candidate;
  }
}
