/** A brewer's names for the probes and outputs of the rig in `info`. */
export function namesOf({ rig, mash } = {}) {
  const ownKettle = rig === 'rims' || rig === 'herms';
  const probes = {
    ...(ownKettle && { kettle: 'boil kettle', outlet: 'wort' }),
    ...(rig === 'herms' && { sparge: 'tank' }),
    ...(rig === 'all-in-one' && { kettle: 'wort' }),
    ...(mash?.grainProbe && { [mash.grainProbe]: 'grain' }),
  };
  const outputs = {
    primary: ownKettle ? 'boil element' : 'element',
    secondary: 'second element',
    sparge: rig === 'herms' ? 'tank heater' : 'sparge heater',
    tube: 'tube heater',
    waterPump: 'water pump',
  };
  return { probe: (name) => probes[name] ?? name, output: (name) => outputs[name] ?? name };
}
