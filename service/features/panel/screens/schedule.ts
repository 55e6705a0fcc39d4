// The schedule, one value after another. Each page holds the draft so far, so Back undoes a page and nothing is
// changed before the last one.
import { isDeepStrictEqual } from 'node:util';
import type { HopStand, Rest, Schedule, TimedIngredient } from '../../../api/types.js';
import { SCHEDULE_LIMITS as LIMITS } from '../../../core/brew/schedule.js';
import { minutesUpTo, temperatures } from '../quantity.js';
import type { Quantity } from '../quantity.js';
import { ALL, BACK } from '../screen.js';
import type { Keys, Page } from '../screen.js';
import { numberEditor, optionalEditor } from '../widgets.js';

const BLANK: Schedule = {
  name: 'Panel brew',
  strike: 70,
  rests: [{ temperature: 66, minutes: 60 }],
  mashOut: { temperature: 76, minutes: 10 },
  boil: { minutes: 60, additions: [] },
  hopStands: [],
};
const NEW_MINUTES = 10;
const NEW_STAND = 80;
const MINUTES = minutesUpTo(LIMITS.minutes);
const REST = temperatures(1, LIMITS.hottestRest);
const NONE_BELOW = 'Far down for none';

const next = (open: Page): Keys => ({ pump: { label: 'Next', open } });
const doneOrMore = (done: Page, more: Page | false): Keys => ({
  heat: { label: 'Done', open: done },
  pump: more && { label: 'More', open: more },
});
const put = <Entry>(list: Entry[], index: number, entry: Entry): Entry[] => list.toSpliced(index, 1, entry);
const place = (index: number, list: unknown[]): string => `${index + 1}/${Math.max(index + 1, list.length)}`;

/** A reminder cannot come before its rest has begun. */
const changed = (rest: Rest | null, temperature: number, minutes: number): Rest => ({
  ...rest,
  temperature,
  minutes,
  ...(rest?.reminders && {
    reminders: rest.reminders.map((reminder) => ({ ...reminder, minutes: Math.min(reminder.minutes, minutes) })),
  }),
});

function ask(title: string, note: string, quantity: Quantity, value: number, then: (value: number) => Page): Page {
  return numberEditor({ title, note, keys: (chosen) => next(then(chosen)) }, quantity, value);
}

/** Starts from the loaded schedule, and keeps whatever it does not ask about. */
export function scheduleEditor(loaded: Schedule | null): Page {
  const draft = loaded ?? BLANK;
  const keys = (strike: number | null): Keys =>
    next(
      strike === null
        ? hopCount({ ...draft, strike: undefined, rests: [], mashOut: null, mashAdditions: undefined })
        : restTemperature({ ...draft, strike }, 0),
    );
  return optionalEditor(
    { title: 'Mash in', note: NONE_BELOW, keys },
    { ...temperatures(1, LIMITS.hottestStrike), detent: BLANK.strike },
    draft.strike ?? null,
  );
}

function restTemperature(draft: Schedule, index: number): Page {
  const { rests } = draft;
  const rest = rests[index] ?? { temperature: rests.at(-1)?.temperature ?? Number(draft.strike), minutes: NEW_MINUTES };
  const title = `Mash ${place(index, rests)}`;
  return ask(title, 'Temperature', REST, rest.temperature, (temperature) => {
    const keys = (minutes: number): Keys => {
      const all = put(rests, index, changed(rest, temperature, minutes));
      return doneOrMore(
        mashOut({ ...draft, rests: all.slice(0, index + 1) }),
        index + 1 < LIMITS.rests && restTemperature({ ...draft, rests: all }, index + 1),
      );
    };
    return numberEditor(
      { title, note: index + 1 < rests.length ? 'Time (more follow)' : 'Time', keys },
      MINUTES,
      rest.minutes,
    );
  });
}

function mashOut(draft: Schedule): Page {
  const then = (rest: Rest | null): Page => hopCount({ ...draft, mashOut: rest });
  const keys = (temperature: number | null): Keys =>
    next(
      temperature === null
        ? then(null)
        : ask('Mash-out', 'Time', MINUTES, draft.mashOut?.minutes ?? NEW_MINUTES, (minutes) =>
            then(changed(draft.mashOut, temperature, minutes)),
          ),
    );
  return optionalEditor(
    { title: 'Mash-out', note: NONE_BELOW, keys },
    { ...REST, detent: BLANK.mashOut?.temperature },
    draft.mashOut?.temperature ?? null,
  );
}

function hopCount(draft: Schedule): Page {
  const { boil } = draft;
  const counts: Quantity = { kind: 'number', min: 0, max: LIMITS.additions, step: 1 };
  return ask('Boil', 'Number of hops', counts, boil.additions.length, (length) =>
    ask('Boil', 'Time', MINUTES, boil.minutes, (minutes) => {
      const additions = Array.from(
        { length },
        (_, index) =>
          boil.additions[index] ?? { name: `Hop ${index + 1}`, minutes: index === 0 ? minutes : NEW_MINUTES },
      );
      return hopTime({ ...draft, boil: { minutes, additions } }, 0);
    }),
  );
}

function hopTime(draft: Schedule, index: number): Page {
  const { minutes: longest, additions } = draft.boil;
  const hop = additions[index];
  if (!hop) return anotherStand(draft, 0);
  return ask(`Boil hop ${place(index, additions)}`, hop.name, minutesUpTo(longest), hop.minutes, (minutes) =>
    hopTime({ ...draft, boil: { minutes: longest, additions: put(additions, index, { ...hop, minutes }) } }, index + 1),
  );
}

function anotherStand(draft: Schedule, index: number): Page {
  const { hopStands } = draft;
  const exists = index < hopStands.length;
  return () => ({
    rows: exists
      ? [`Hop stand ${place(index, hopStands)}`, 'More: keep and edit', 'Done: drop it']
      : ['Hop stand', 'More: add one', 'Done: finish'],
    keys: {
      up: BACK,
      ...doneOrMore(
        save({ ...draft, hopStands: hopStands.slice(0, index) }),
        index < LIMITS.hopStands && standTemperatures(draft, index),
      ),
    },
  });
}

function standTemperatures(draft: Schedule, index: number): Page {
  const { hopStands } = draft;
  const stand = hopStands[index];
  const title = `Hop stand ${place(index, hopStands)}`;
  const hottest = hopStands[index - 1]?.keep ?? LIMITS.hottestStand;
  return ask(title, 'Start at', temperatures(1, hottest), stand?.start ?? NEW_STAND, (start) =>
    ask(title, 'Keep above', temperatures(1, start), stand?.keep ?? start, (keep) =>
      standHop(draft, index, { start, keep, additions: stand?.additions ?? [] }, 0),
    ),
  );
}

function standHop(draft: Schedule, index: number, stand: HopStand, hopIndex: number): Page {
  const hop: TimedIngredient = stand.additions[hopIndex] ?? { name: `Stand hop ${hopIndex + 1}`, minutes: NEW_MINUTES };
  const keys = (minutes: number): Keys => {
    const additions = put(stand.additions, hopIndex, { ...hop, minutes });
    const hopStands = put(draft.hopStands, index, { ...stand, additions: additions.slice(0, hopIndex + 1) });
    return doneOrMore(
      anotherStand({ ...draft, hopStands }, index + 1),
      hopIndex + 1 < LIMITS.additions && standHop(draft, index, { ...stand, additions }, hopIndex + 1),
    );
  };
  const title = `Stand ${index + 1} hop ${place(hopIndex, stand.additions)}`;
  return numberEditor({ title, note: hop.name, keys }, MINUTES, hop.minutes);
}

function save(draft: Schedule): Page {
  const { rests, boil, hopStands } = draft;
  return ({ schedule }) => ({
    rows: [
      'Save the schedule?',
      `Rests ${rests.length}  Hops ${boil.additions.length}`,
      `Hop stands ${hopStands.length}`,
    ],
    keys: {
      up: BACK,
      // An untouched schedule stays tied to its recipe.
      heat: {
        label: 'Yes',
        close: ALL,
        send: isDeepStrictEqual(draft, schedule) ? undefined : ['schedule/set', draft],
      },
      pump: { label: 'No', close: ALL },
    },
    asks: true,
  });
}
