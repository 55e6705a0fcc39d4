// Finds out which probe is which, by having each warmed in turn. No output is touched meanwhile.
import type { Probe } from './bench.js';
import type { Visit } from './visit.js';

const CLEAR_RISE = 1.5;
const WARM_WITHIN_SECONDS = 90;

const keyOf = ({ address, name }: Probe): string => address ?? name ?? '';

/** Where each probe belongs: those that the rig's description asks for, and any other that has a name. */
function places(visit: Visit): Map<string, string> {
  const { wortProbe, grainProbe } = visit.rig.mash;
  const all = new Map(
    visit.vessels.map((vessel) => [visit.probeIn(vessel), `the probe for the ${vessel.words.contents}`]),
  );
  if (wortProbe) all.set(wortProbe, 'the probe after the coil');
  if (grainProbe) all.set(grainProbe, 'the probe for the grain');
  for (const { name } of visit.view.probes) if (name && !all.has(name)) all.set(name, `the probe called ${name}`);
  return all;
}

/** One that has been found already may still be rising. */
async function findWarmed(visit: Visit, found: Set<string>): Promise<Probe | undefined> {
  const lowest = new Map<string, number>();
  let warmed: Probe | undefined;
  await visit.until(WARM_WITHIN_SECONDS, ({ probes }) => {
    warmed = probes.find((probe) => {
      const [key, { temperature }] = [keyOf(probe), probe];
      if (temperature === null || found.has(key)) return false;
      lowest.set(key, Math.min(temperature, lowest.get(key) ?? Infinity));
      return temperature - (lowest.get(key) as number) >= CLEAR_RISE;
    });
    return warmed !== undefined;
  });
  return warmed;
}

async function testProbe(visit: Visit, name: string, words: string, found: Set<string>): Promise<void> {
  const { bench, dialogue, config } = visit;
  const subject = `probe ${name}`;
  const fail = (result: string, advice: string): void => {
    visit.badProbes.add(name);
    visit.record('FAILED', subject, result, advice);
  };
  const { probes, warnings } = await visit.look();
  const known = probes.find((probe) => probe.name === name);
  const isFixed = (probe: Probe | undefined): boolean => Object.hasOwn(config.probes, probe?.name ?? '');
  const hasSpare = probes.some((probe) => probe.address && !isFixed(probe) && !found.has(keyOf(probe)));
  if (!known && !hasSpare) return;
  if (known?.temperature === null && (isFixed(known) || !hasSpare))
    return fail('it gives no reading', warnings.join(' ') || 'Check its wiring, or its device and topic.');

  const question = `Next is ${words}. After "y", warm it with your hand or a warm cloth. Ready? "n" skips it.`;
  if (!(await dialogue.confirm(question))) return visit.record('skipped', subject, 'not warmed');
  bench.hands?.warm(name);
  const warmed = await findWarmed(visit, found);
  bench.hands?.warm(null);
  if (!warmed)
    return fail(`no reading rose in ${WARM_WITHIN_SECONDS} s`, 'Was it the right probe, and cooler than your hand?');
  found.add(keyOf(warmed));
  const rose = `rose to ${visit.degrees(warmed.temperature as number)}`;
  if (warmed.name === name) return visit.record('ok', subject, rose, 'Put it back.');
  if (warmed.address === null || isFixed(warmed) || isFixed(known)) {
    const advice = `Swap the probes, or correct "probes:" in the config${warmed.address ? `: you warmed ${warmed.address}` : ''}.`;
    if (warmed.name) visit.badProbes.add(warmed.name);
    return fail(`${warmed.name ?? 'one with no name'} rose in its place`, advice);
  }
  if (known?.address) await bench.call('name', known.address, null);
  await bench.call('name', warmed.address, name);
  visit.record('ok', subject, `${rose}, and was given its name`, `It is ${warmed.address}. Put it back.`);
}

export async function testProbes(visit: Visit): Promise<void> {
  visit.heading('Probes');
  const found = new Set<string>();
  for (const [name, words] of places(visit)) await testProbe(visit, name, words, found);
  const spare = (await visit.look()).probes.filter(({ name }) => name === null).length;
  if (spare > 0) visit.dialogue.say(`Probes left without a name, which control nothing: ${spare}.`);
}
