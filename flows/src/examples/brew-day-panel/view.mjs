import { callFor, doseOf, placeOf } from '../doses.mjs';
import { isNotice, standingNotices } from './notices.mjs';
import { namesOf } from './rig.mjs';

export default function (msg, { context }) {
  const before = context.get('known') ?? { notices: [] };
  const known = { ...before };
  const isEvent = msg.payload?.type === msg.topic;
  if (!isEvent) known[msg.topic] = msg.payload;
  if (msg.topic === 'state') known.notices = standingNotices(known.notices, known.state);
  if (isEvent && isNotice(msg.payload)) {
    known.notices = [...known.notices.filter(({ type }) => type !== msg.topic), msg.payload];
  }
  context.set('known', known);

  // The state is null while kettled is offline, and then no card shows a reading or offers a button.
  const { state = null, settings, info, schedule, plan, recipes, notices } = known;
  const display = settings?.display;
  const unit = display?.unit ?? 'C';
  const names = namesOf(info);
  const additions = (state?.additions ?? []).map((addition) => ({
    ...addition,
    dose: doseOf(addition, display),
    place: placeOf(addition) ?? addition.stage,
    text: callFor(addition, display),
  }));
  const drained = state?.summary.includes('may have been drained');
  const live = {
    state,
    unit,
    additions,
    notices,
    // A finished brew still lists what was never acknowledged.
    due: state?.session ? additions.filter(({ status }) => status === 'due') : [],
    // Why kettled wants to know that someone is there.
    absence: drained
      ? 'The hop stand gets no heat until you are here. First check that wort covers the element.'
      : state?.warnings.find(({ id }) => id === 'unattended')?.text,
    kind: context.get('kinds')[state?.step?.kind] ?? {},
    readings: Object.entries(state?.probes ?? {}).map(([name, value]) => ({ name, label: names.probe(name), value })),
    outputs: (info?.outputs ?? [])
      .filter((name) => name !== 'buzzer')
      .map((name) => ({ name, label: names.output(name), heats: info.heaters?.includes(name) })),
    tankWarmsMash: info?.mash?.vessel === 'sparge',
    boilPower: settings?.boil.power,
    next: schedule?.name,
  };

  // The state comes every second, and the library may be long.
  const occasion = (of) => [of?.mode, of?.session?.id].join();
  if (isEvent || (msg.topic === 'state' && occasion(state) === occasion(before.state)))
    return [{ payload: live }, null];

  const withDose = (key, part) => (part?.grams || part?.amount ? { ...part, dose: doseOf(part, display) } : part);
  const library = {
    online: state !== null,
    mode: state?.mode,
    session: state?.session,
    unit,
    us: display?.measures === 'us' || (display?.measures !== 'metric' && unit === 'F'),
    schedule,
    sheet: JSON.stringify(schedule ?? null, withDose),
    steps: plan?.steps ?? [],
    recipes: recipes ?? [],
    brewfather: info?.brewfather,
  };
  return [{ payload: live }, { payload: library }];
}
