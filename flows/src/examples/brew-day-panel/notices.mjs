/** Whether an event tells what the state does not. */
export function isNotice({ type, id, change, text }) {
  if (type === 'warning') return ['grain-slow', 'grain-stalled', 'time-unknown'].includes(id);
  // After a move, a colon brings in the additions that it affects.
  return type === 'boil-soon' || (['start', 'back', 'goto'].includes(change) && text.includes(': '));
}

/** A notice lasts for the step in which the state next finds the brew, and that of the boil only until it boils. */
export function standingNotices(notices, state) {
  if (!state?.session) return [];
  const place = [state.session.id, state.step?.key].join();
  return notices
    .map((notice) => ({ place, ...notice }))
    .filter((notice) => notice.place === place)
    .filter(({ type, stage }) => type !== 'boil-soon' || (stage === state.stage && !state.boiling));
}
