/** "25 g", "0.88 oz" or "4 ml", by kettled's `display` settings; empty with no dose. */
export function doseOf({ grams, amount }, { unit, measures = 'auto' } = {}) {
  const figure = (value, decimals) => Number(value.toFixed(decimals)) || Number(value.toPrecision(1));
  if (!grams) return amount?.value ? `${figure(amount.value, 2)} ${amount.unit}` : '';
  if (measures === 'metric' || (measures === 'auto' && unit !== 'F')) {
    return grams < 1000 ? `${figure(grams, 1)} g` : `${figure(grams / 1000, 3)} kg`;
  }
  const ounces = grams / 28.349523125;
  return ounces < 15.995 ? `${figure(ounces, ounces < 0.1 ? 3 : 2)} oz` : `${figure(ounces / 16, 2)} lb`;
}

/** Where an addition goes, if not into the kettle. Its id begins with the list that it is from. */
export function placeOf({ id }) {
  return { mash: 'mash', sparge: 'sparge water', 'first-wort': 'first wort' }[id.replace(/-\d+$/, '')];
}

/** What to do about an addition that is due. One in a rest with no dose is a reminder. */
export function callFor(addition, display) {
  const [dose, place] = [doseOf(addition, display), placeOf(addition)];
  if (!dose && ['rest', 'mash-out'].includes(addition.stage)) return `Now: ${addition.name}.`;
  return `Add ${dose && `${dose} of `.replace('item of', '×')}${addition.name}${place ? ` to the ${place}` : ''}.`;
}
