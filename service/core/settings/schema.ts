// Every setting, once. Validation, defaults, Home Assistant's entities, the panel's menus and the reference page read this.
import {
  FIRST_PROBE,
  choice,
  difference,
  number,
  optionalNumber,
  optionalProbe,
  probe,
  temperature,
  toggle,
} from './fields.js';
import type { About, Field, PerProbe, Range } from './fields.js';

export const ELEMENTS = ['primary', 'secondary', 'both'] as const;
export type Elements = (typeof ELEMENTS)[number];

const about = (label: string, description: string, more?: Partial<About>): About => ({ label, description, ...more });
const rare = (label: string, description: string, more?: Partial<About>): About =>
  about(label, description, { rare: true, ...more });
const minutes = (min: number, max: number): Range => ({ min, max, step: 1, unit: 'min' });
const milliseconds = (min: number, max: number): Range => ({ min, max, step: 250, unit: 'ms', whole: true });

const PUMP = { needs: 'pump' } as const;
const SPARGE = { needs: 'sparge' } as const;
const SECONDARY = { needs: 'secondary' } as const;

function gains(name: string, more?: Partial<About>): Record<'kp' | 'ki' | 'kd', Field<number>> {
  const range = { min: 0, max: Infinity, step: 1 };
  return {
    kp: number(100, range, rare(`${name} kP`, 'Output (0 to 255) per °C of error.', more)),
    ki: number(100, range, rare(`${name} kI`, 'Divided by 250, output per °C of error and second.', more)),
    kd: number(100, range, rare(`${name} kD`, 'Output taken off per °C a second of rise.', more)),
  };
}

function role(name: string, when: string): { primary: Field<string>; auxiliary: Field<string | null> } {
  return {
    primary: probe(FIRST_PROBE, rare(`${name} probe`, `The controlling probe ${when}.`)),
    auxiliary: optionalProbe(rare(`${name} aux probe`, `A second probe to show ${when}.`)),
  };
}

function elements(label: string, when: string): Field<Elements> {
  return choice('primary', ELEMENTS, about(label, `The elements that heat ${when}.`, SECONDARY));
}

const offsets: PerProbe = {
  kind: 'per-probe',
  each: difference(0, -5, 5, rare('Offset', "Added to the probe's readings.")),
};

export const SETTINGS = {
  control: {
    method: choice(
      'model',
      ['model', 'pid'],
      about('Control method', '`model` learns the kettle by itself; `pid` uses the gains.'),
    ),
    pid: { primary: gains('Primary'), secondary: gains('Secondary', SECONDARY), both: gains('Both', SECONDARY) },
    sampleMs: number(1500, milliseconds(1500, 3500), rare('PID sample time', 'How often PID works out its output.')),
    windowMs: number(
      5000,
      milliseconds(4000, 7500),
      rare('Heating window', 'The period in which an element is on once and off once.'),
    ),
    pidStart: difference(3, 1, 3.5, rare('PID start', 'Further below the target than this, PID gives full power.')),
    tolerance: difference(0.3, 0, 2, rare('Timer tolerance', 'A timer starts this close to the target.')),
  },
  boil: {
    temperature: temperature(99, 80, 120, about('Boil temperature', 'The reading that counts as boiling.')),
    power: number(85, { min: 0, max: 100, step: 1, unit: '%' }, about('Boil power', 'The power once it boils.')),
    detect: toggle(true, rare('Detect boil', 'Also count a plateau above 88 °C under full power as the boil.')),
    baseElement: toggle(
      false,
      rare(
        'Base element',
        'With both elements, one stays on and the other pulses, for the same total power.',
        SECONDARY,
      ),
    ),
  },
  probes: {
    offsets,
    roles: {
      idle: role('Idle', 'when idle'),
      manual: role('Manual', 'in manual mode and autotune'),
      preMash: role('Pre-mash', 'up to dough-in'),
      mash: role('Mash', 'from the first rest to malt-out'),
      boil: role('Boil', 'on the way to the boil and during it'),
      cool: role('Cooling', 'after the boil'),
    },
  },
  pump: {
    kind: choice(
      'pump',
      ['pump', 'stirrer'],
      rare('Pump or stirrer', 'A stirrer is not primed, counts in seconds, and heat goes on while it rests.', PUMP),
    ),
    cycle: number(
      15,
      { min: 1, max: 600, step: 1 },
      about('Pump cycle', 'Running time between rests: minutes, or seconds for a stirrer.', PUMP),
    ),
    rest: number(
      0,
      { min: 0, max: 600, step: 1 },
      about('Pump rest', 'Length of a rest, in the same unit; 0 for none.', PUMP),
    ),
    restOnRamps: toggle(
      false,
      rare('Rest on ramps', 'A pump, unlike a stirrer, also rests on the way to a rest.', PUMP),
    ),
    preMash: toggle(false, about('Pump before mash', 'Run the pump while the strike water heats.', PUMP)),
    mash: toggle(true, about('Pump in mash', 'Run the pump in the rests.', PUMP)),
    mashOut: toggle(true, about('Pump in mash-out', 'Run the pump in the mash-out.', PUMP)),
    boil: toggle(false, about('Pump in boil', 'Run the pump on the way to the boil and during it.', PUMP)),
    requiredForHeat: toggle(
      false,
      about('Heat needs pump', 'In stages whose pump setting is on, no pump means no heat.', PUMP),
    ),
    stopTemperature: temperature(
      105,
      80,
      120,
      rare('Pump stop temp', 'The pump stops here, and may run again 2 °C lower.', PUMP),
    ),
    prime: {
      cycles: number(
        5,
        { min: 0, max: 10, step: 1, whole: true },
        rare('Prime cycles', 'Bursts that clear air from the pump.', PUMP),
      ),
      onMs: number(2500, milliseconds(250, 10_000), rare('Prime on time', 'The length of a burst.', PUMP)),
      offMs: number(1000, milliseconds(0, 10_000), rare('Prime off time', 'The gap after a burst.', PUMP)),
    },
  },
  mash: {
    maxDifference: difference(
      3,
      0.5,
      15,
      about('Wort above target', 'With a grain probe, how far the wort may be heated above the target.'),
    ),
    waitForGrain: toggle(
      true,
      rare(
        'Wait for the grain',
        "Under `model` with no grain probe, a rest's timer waits while the grain takes up heat.",
      ),
    ),
    maxPower: number(
      100,
      { min: 10, max: 100, step: 1, unit: '%' },
      about('Most mash power', 'The most power with grain in the vessel.'),
    ),
    heatDuringDoughIn: toggle(false, rare('Heat at dough-in', 'Hold the strike temperature while the malt goes in.')),
    heatDuringMaltOut: toggle(
      false,
      rare('Heat at malt-out', 'Hold the last mash temperature while the malt comes out.'),
    ),
    skipAdd: toggle(false, rare('Skip add malt', 'Go from strike to the first rest without asking.')),
    skipRemove: toggle(
      false,
      rare('Skip remove malt', 'Go from the mash to the boil without asking. A RIMS or HERMS always asks.'),
    ),
    skipIodine: toggle(true, about('Skip iodine test', 'Go from the last rest to the mash-out without asking.')),
    iodineMinutes: number(
      0,
      minutes(0, 120),
      rare('Iodine time', 'Go on unanswered after this long; 0 waits for the brewer.'),
    ),
  },
  whirlpool: {
    when: choice(
      'off',
      ['off', 'hot', 'cool'],
      about('Whirlpool', 'Run the pump before cooling (`hot`) or after it (`cool`).'),
    ),
    minutes: number(3, minutes(1, 120), about('Whirlpool time', 'The length of the whirlpool.')),
  },
  cool: { temperature: temperature(20, 1, 80, about('Cool to', 'Cooling ends at this reading.')) },
  brew: {
    allowDelay: toggle(true, rare('Allow delayed start', 'Whether a brew may be started with a delay.')),
    autoResumeMinutes: number(
      0,
      minutes(0, 1440),
      rare('Auto resume', 'Resume unasked after an outage known to be shorter; 0 always asks.'),
    ),
  },
  sparge: {
    enabled: toggle(
      false,
      about('Sparge heating', 'Offer to heat sparge water from strike until the malt comes out.', SPARGE),
    ),
    controlled: toggle(
      false,
      about('Sparge thermostat', 'Hold the sparge temperature; otherwise heat whenever there is room.', SPARGE),
    ),
    probe: probe('sparge', rare('Sparge probe', 'The probe in the sparge water.', SPARGE)),
    temperature: temperature(78, 20, 85, about('Sparge temperature', 'The target for the sparge water.', SPARGE)),
    band: difference(
      0.5,
      0.5,
      2,
      rare(
        'Sparge band',
        'Under `pid`, heat starts this far below the target. Under `model`, none is given this far above it.',
        SPARGE,
      ),
    ),
  },
  elements: {
    preMash: elements('Pre-mash elements', 'up to dough-in'),
    mash: elements('Mash elements', 'the mash'),
    boil: elements('Boil elements', 'to the boil and during it'),
    postBoil: elements('Hop stand elements', 'a hop stand'),
  },
  power: {
    budgetWatts: optionalNumber(
      { min: 0, max: 1_000_000, step: 100, unit: 'W' },
      rare('Power budget', 'Heaters overlap only when their watts fit in this. Null keeps kettle and sparge apart.'),
    ),
  },
  recipe: {
    strike: choice(
      'calculated',
      ['calculated', 'fixed', 'firstRest'],
      rare('Strike rule', "How a recipe's strike temperature is chosen."),
    ),
    fixedStrike: temperature(55, 1, 100, rare('Fixed strike', 'The strike temperature under the `fixed` rule.')),
    grainTemperature: temperature(20, -30, 50, about('Grain temperature', 'The dry malt, for the calculated strike.')),
    grainHeatRatio: number(
      0.41727,
      { min: 0, max: 2, step: 0.01, unit: 'L/kg' },
      rare('Grain heat ratio', 'The water that holds as much heat as a kilogram of malt.'),
    ),
    equipmentAdjust: difference(0, -20, 20, rare('Equipment adjust', 'Added to the calculated strike.')),
    infusions: choice(
      'ask',
      ['ask', 'heat'],
      rare(
        'Infusions',
        "`ask` prompts for a recipe's infusions and decoctions. `heat` puts all the mash water in at the start, and leaves every rise to the element.",
      ),
    ),
    mashOut: {
      temperature: temperature(77, 60, 85, rare('Default mash-out', 'For a recipe that has no mash-out.')),
      minutes: number(10, minutes(0, 120), rare('Mash-out time', 'The length of that mash-out.')),
    },
  },
  log: {
    keep: number(
      1000,
      { min: 1, max: 100_000, step: 10, whole: true },
      rare('Brew logs kept', 'Beyond this many, the oldest log is deleted. A lower number waits a day.'),
    ),
  },
  display: {
    unit: choice(
      'C',
      ['C', 'F'],
      about('Temperature unit', 'For all text made for people. Numbers on the wire stay in °C.'),
    ),
    measures: choice(
      'auto',
      ['auto', 'metric', 'us'],
      about('Measures', 'Litres and grams, or US gallons, pounds and ounces, in text. `auto` is `us` with °F.'),
    ),
  },
  buzzer: {
    onButton: toggle(true, rare('Beep on key', 'Beep when a key of the panel is pressed.', { needs: 'buzzer' })),
  },
};

type ValuesOf<Node> = Node extends PerProbe
  ? Record<string, number>
  : Node extends { kind: string; default: infer Value }
    ? Value
    : { [Name in keyof Node]: ValuesOf<Node[Name]> };

/** Never changed in place: a change makes a new object. */
export type Settings = ValuesOf<typeof SETTINGS>;
export type Gains = Settings['control']['pid']['primary'];
export type ProbeRole = keyof Settings['probes']['roles'];
