// Whatever a file asks of the brew day is in the schedule or in its warnings.
import t from 'tap';
import { parseSchedule } from '../../../dist/service/core/brew/schedule.js';
import {
  describeIngredient,
  formatVolume,
  formatWeight,
  measuresOf,
} from '../../../dist/service/core/units/measures.js';
import { brewSheet } from '../../../dist/service/features/recipes/sheet.js';
import { SAMPLES, hop, plan, show, tags } from './samples.js';

const HEAT = { infusions: 'heat' };
const MALT = { NAME: 'Malt', TYPE: 'Grain', AMOUNT: 5 };
const held = (temperature, minutes) => ({ temperature, minutes });
const dose = (value, unit) => ({ amount: { value, unit } });
const one = (file, supplied, options) =>
  show(typeof file === 'string' ? file : JSON.stringify(file), supplied, options)[0];
const warns = (t, { warnings }, pattern) => t.match(warnings.join('\n'), pattern, String(pattern));

const quantity = (text) => ({ value: Number(text.split(' ')[0]), unit: text.split(' ')[1] });
const jsonStep = (type, temperature, time, amount, more) => ({
  type,
  step_temperature: quantity(temperature),
  step_time: quantity(time),
  amount: amount && quantity(amount),
  ...more,
});
const beerJson = ({ steps = [], boilSteps, fermentables = [], others, type } = {}, ...more) =>
  one(
    {
      name: 'Test',
      type,
      mash: { mash_steps: [jsonStep('infusion', '66 C', '60 min', '15 l'), ...steps] },
      boil: { boil_time: quantity('60 min'), boil_steps: boilSteps },
      ingredients: {
        fermentable_additions: [{ name: 'Malt', type: 'grain', amount: quantity('5 kg') }, ...fermentables],
        miscellaneous_additions: others,
      },
    },
    ...more,
  );
const brewfather = (fields, ...more) => one({ ...JSON.parse(SAMPLES.brewfather), ...fields }, ...more);

t.test('BeerSmith', async (t) => {
  t.strictSame(one(SAMPLES.beerSmith), {
    name: 'Garage Märzen',
    warnings: [],
    schedule: {
      name: 'Garage Märzen',
      grain: [{ name: 'Vienna malt', grams: 4535.9 }],
      water: { mashLitres: 11.36, spargeTemperature: 75, preBoilLitres: 26.5 },
      strike: 55,
      rests: [
        { name: 'Protein', ...held(50, 15) },
        { name: 'Maltose', ...held(65, 40), infusion: { litres: 7.57, temperature: 90 } },
      ],
      mashOut: { name: 'Mash out', ...held(75, 10), decoction: { litres: 3.79 } },
      spargeAdditions: [{ name: 'Lactic acid', ...dose(2, 'ml') }],
      boil: {
        minutes: 90,
        additions: [
          { name: 'Perle', grams: 28.35, minutes: 60 },
          { name: 'Irish moss', ...dose(0.5, 'tsp'), minutes: 15 },
          { name: 'Honey', grams: 226.796, minutes: 5 },
        ],
      },
      hopStands: [{ start: 80, keep: 80, additions: [{ name: 'Saphir', grams: 56.699, minutes: 20 }] }],
    },
  });
  const extract = one(SAMPLES.beerSmith.replace('<F_R_TYPE>2', '<F_R_TYPE>0').replace('<F_G_TYPE>2', '<F_G_TYPE>4'));
  t.strictSame([extract.schedule.rests, extract.schedule.mashOut], [[{ name: 'Steep', ...held(70, 25) }], null]);
  const cloud = SAMPLES.beerSmith.replace('<Data><Recipe>', '<Data><F_C_RECIPE>').replace('</Recipe>', '</F_C_RECIPE>');
  t.strictSame(show(cloud), show(SAMPLES.beerSmith), 'from the cloud folder');
  warns(t, one(SAMPLES.beerSmith.replace('<F_M_USE>0', '<F_M_USE>9')), /Irish moss.*left out/);
  warns(t, one(SAMPLES.beerSmith.replace('<F_M_UNITS>6', '<F_M_UNITS>40')), /Irish moss.*not a known dose/);
  warns(t, one(SAMPLES.beerSmith.replace('<F_E_TOP_UP>0', '<F_E_TOP_UP>128')), /tops the wort up with 3.79 L/);
});

t.test('MaischeMalzundMehr', async (t) => {
  const first = one(SAMPLES.mmum1);
  t.strictSame(first.schedule, {
    name: 'Garage Dunkel',
    grain: [
      { name: 'Münchner Malz', grams: 4500 },
      { name: 'Honigmalz', grams: 500 },
    ],
    water: { mashLitres: 12, spargeLitres: 14 },
    strike: 57,
    rests: [
      held(52, 10),
      { name: 'Kochendes Wasser', ...held(64, 35), infusion: { litres: 5, temperature: 100 } },
      { name: 'Dickmaische', ...held(72, 20), decoction: { litres: 6 } },
    ],
    mashOut: held(74, 0),
    firstWortAdditions: [{ name: 'Tettnanger', grams: 10 }],
    boil: {
      minutes: 80,
      additions: [
        { name: 'Perle', grams: 20, minutes: 70 },
        { name: 'Kandis', grams: 250, minutes: 10 },
        { name: 'Saphir', grams: 15, minutes: 0 },
      ],
    },
    hopStands: [],
  });
  t.match(first.warnings, [
    /mash-out \(74 °C\)/,
    /rests at 72 °C for 10 min and boils for 15 min/,
    /Saphir.*flame-out/,
  ]);
  t.hasStrict(
    one(SAMPLES.mmum1, {}, HEAT).schedule,
    { strike: 55.93, water: { mashLitres: 17 } },
    'more water, cooler',
  );
  t.equal(one(SAMPLES.mmum1, {}, { strike: 'firstRest' }).schedule.strike, 52);
  t.strictSame(one(SAMPLES.mmum2).schedule, {
    name: 'Garage Wit',
    grain: [{ name: 'Weizenmalz', grams: 4000 }],
    water: { mashLitres: 16, spargeLitres: 12 },
    strike: 57,
    rests: [held(63, 45)],
    mashOut: held(78, 5),
    firstWortAdditions: [{ name: 'Saazer', grams: 12 }],
    boil: {
      minutes: 70,
      additions: [
        { name: 'Perle', grams: 10, minutes: 60 },
        { name: 'Rohrzucker', grams: 200, minutes: 10 },
        { name: 'Koriander', ...dose(2, 'tsp'), minutes: 5 },
      ],
    },
    hopStands: [{ start: 99, keep: 80, additions: [{ name: 'Citra', grams: 20, minutes: 15 }] }],
  });
});

t.test('Kleiner Brauhelfer', async (t) => {
  const { schedule, warnings } = one(SAMPLES.brauhelfer);
  t.strictSame(schedule, {
    name: 'Garage Pils',
    grain: [
      { name: 'Pilsner Malz', grams: 4750 },
      { name: 'Sauermalz', grams: 250 },
    ],
    water: { mashLitres: 15, spargeLitres: 10 },
    strike: 59.87,
    mashAdditions: [{ name: 'Milchsäure', ...dose(4, 'ml') }],
    rests: [
      { name: 'Einmaischen', ...held(55, 10) },
      { name: 'Zubrühen', ...held(63, 40), infusion: { litres: 5, temperature: 91 } },
      { name: 'Kochmaische', ...held(72, 20), decoction: { litres: 4.75 } },
    ],
    mashOut: { name: 'Abmaischen', ...held(78, 1) },
    spargeAdditions: [{ name: 'Milchsäure', ...dose(2, 'ml') }],
    firstWortAdditions: [{ name: 'Tettnanger', grams: 15 }],
    boil: {
      minutes: 75,
      additions: [
        { name: 'Magnum', grams: 12, minutes: 75 },
        { name: 'Perle', grams: 10, minutes: 20 },
        { name: 'Klärtablette', ...dose(1, 'item'), minutes: 10 },
        { name: 'Honig', grams: 300, minutes: 5 },
        { name: 'Select', grams: 8, minutes: 0 },
      ],
    },
    hopStands: [{ start: 99, keep: 80, additions: [{ name: 'Saphir', grams: 25, minutes: 10 }] }],
  });
  t.match(warnings, [/Saphir.*10 min after flame-out/, /boils for 15 min/, /no stand temperature/]);

  const file = JSON.parse(SAMPLES.brauhelfer);
  warns(t, one({ ...file, Hopfengaben: [] }), /stands for 10 min after flame-out/);
  const Rasten = [
    { Typ: 0, Temp: 63, Dauer: 40, Mengenfaktor: 0.8 },
    { Typ: 2, Temp: 70, Dauer: 20, Mengenfaktor: 0.2 },
  ];
  t.hasStrict(
    one({ ...file, Maischplan: undefined, Rasten }).schedule,
    { water: { mashLitres: 16 }, rests: [held(63, 40), { infusion: { litres: 4 } }] },
    'an older version',
  );
  const Maischplan = [
    { Typ: 0, AnteilMalz: 80, TempRast: 65, DauerRast: 30 },
    { Typ: 3, AnteilMalz: 20, TempRast: 62, DauerRast: 25 },
  ];
  const split = one({ ...file, Maischplan });
  t.hasStrict(split.schedule, { strike: 68.76, rests: [{}, { reminders: [{ grams: 1000, minutes: 25 }] }] });
  warns(t, split, /Keep 20 % of the grain back/);
});

t.test('the new formats keep to the limit on entries', async (t) => {
  const many = Array(1001).fill({ Name: 'x' });
  const numbered = Object.fromEntries(many.map((_, n) => [`Malz${n}`, 'x']));
  for (const file of [
    SAMPLES.beerSmith.replace('<Hops>', `${'<Hops/>'.repeat(1000)}<Hops>`),
    { Kochzeit_Wuerze: 60, ...numbered },
    { Kochzeit_Wuerze: 60, Hopfenkochen: many },
    { Sud: { Sudname: 'x' }, Maischplan: many },
  ]) {
    t.match(one(file).error, /limit of 1000/);
  }
});

t.test('later water is an infusion, or with `heat` goes in at the start', async (t) => {
  const steps = (more) => [
    [45, 20, 10, { TYPE: 'Infusion' }],
    [67, 40, 12, { TYPE: 'Infusion', ...more }],
    [76, 10, '', { TYPE: 'Decoction', DECOCTION_AMT: '1.5 gal' }],
  ];
  const infusion = (more) => plan({ steps: steps(more) }).schedule.rests[1].infusion;
  t.hasStrict(plan({ steps: steps() }).schedule, {
    strike: 50.22,
    water: { mashLitres: 10 },
    mashOut: { decoction: { litres: 5.68 } },
  });
  for (const INFUSE_TEMP of ['90 C', '194 F', 194])
    t.strictSame(infusion({ INFUSE_TEMP }), { litres: 12, temperature: 90 });
  // 12 L give up 22.2 °C to raise 10 L and 5 kg of grain by 22 °C.
  for (const INFUSE_TEMP of ['', '1,670.2 F', 50]) t.equal(infusion({ INFUSE_TEMP }).temperature, 89.2);
  warns(t, plan({ steps: steps() }), /reckoned at 89.2 °C/);
  warns(t, plan({ steps: steps({ INFUSE_AMOUNT: 2 }) }), /100 °C, and the element makes up the rest/);
  warns(t, plan({ steps: steps({ INFUSE_AMOUNT: 0 }) }), /step 2 has no amount/);
  t.equal(infusion({ TYPE: 'Temperature' }).temperature, 67, 'water that the element then heats');
  t.equal(infusion({ TYPE: 'Temperature', INFUSE_AMOUNT: 10 }), undefined, 'the same water, written again');
  t.hasStrict(plan({ steps: steps({ STEP_TIME: 0 }) }).schedule.rests[1], { minutes: 0, infusion: { litres: 12 } });
  warns(t, plan({ steps: steps(), extra: tags({ BOIL_SIZE: 10 }) }), /22 L of water in all/);

  const heated = plan({ steps: steps() }, {}, HEAT);
  t.hasStrict(heated.schedule, { strike: 47.37, water: { mashLitres: 22 } });
  t.strictSame([...heated.schedule.rests, heated.schedule.mashOut], [held(45, 20), held(67, 40), held(76, 10)]);
  t.match(heated.warnings, [
    /12 L of mash step 2 goes in at the start/,
    /decoction of mash step 3 is left to the element/,
  ]);
  t.equal(plan({ steps: steps() }, { mash: [held(66, 60)] }).schedule.water.mashLitres, 22, 'as with a supplied mash');

  const json = beerJson({
    steps: [
      jsonStep('infusion', '70 C', '10 min', '3 l', { infuse_temperature: quantity('203 F') }),
      jsonStep('decoction', '76 C', '5 min', '4 l'),
    ],
  });
  t.hasStrict(json.schedule, {
    rests: [{}, { infusion: { litres: 3, temperature: 95 } }],
    mashOut: { decoction: { litres: 4 } },
  });
  const mash = {
    steps: [
      { stepTemp: 52, stepTime: 10 },
      { type: 'Infusion', stepTemp: 66, stepTime: 40, infuseAmount: 8, infuseTemp: 92 },
      { type: 'Decoction', stepTemp: 76, stepTime: 5 },
    ],
  };
  t.hasStrict(brewfather({ mash }).schedule, {
    water: { mashLitres: 12 },
    rests: [{}, { infusion: { litres: 8, temperature: 92 } }],
    mashOut: { decoction: {} },
  });
});

t.test('a thick first rest has a strike, and too little water is never asked for', async (t) => {
  t.equal(
    plan({
      steps: [
        [44, 20, 6.5],
        [67, 40],
      ],
    }).schedule.strike,
    51.7,
  );
  t.equal(
    plan({ steps: [[66, 60, '', { INFUSE_TEMP: '72 C' }]] }).schedule.strike,
    72,
    "with no water, the recipe's own",
  );
  const dry = plan({ steps: [[66, 60, 1.5]] });
  t.strictSame([dry.schedule.strike, dry.schedule.water], [66, undefined]);
  warns(t, dry, /1.5 L of water cannot wet the grain/);
});

t.test('a sparge is not a rest', async (t) => {
  const sparged = { mashLitres: 15, spargeLitres: 12, spargeTemperature: 74 };
  const xml = plan(
    {
      steps: [
        [66, 60, 15],
        [74, 15, 7, { NAME: 'Batch sparge 1' }],
        [74, 15, 5, { TYPE: 'Fly Sparge' }],
      ],
    },
    {},
    HEAT,
  );
  t.strictSame([xml.schedule.rests, xml.schedule.water], [[held(66, 60)], sparged]);
  warns(t, xml, /named "Batch sparge 1"/);
  t.equal(
    plan({
      steps: [
        [66, 60, 15],
        [72, 15, '', { NAME: 'Rest, no sparge' }],
      ],
    }).schedule.rests.length,
    2,
  );
  const { schedule } = beerJson({
    steps: [jsonStep('drain mash tun', '66 C', '5 min'), jsonStep('sparge', '74 C', '15 min', '12 l')],
    others: [{ name: 'Salt', amount: quantity('2 g'), timing: { use: 'add_to_mash', step: 3 } }],
  });
  t.strictSame(
    [schedule.rests, schedule.water, schedule.spargeAdditions],
    [[held(66, 60)], sparged, [{ name: 'Salt', grams: 2 }]],
  );
  t.hasStrict(brewfather({ data: { spargeWaterAmount: 12 }, equipment: { spargeTemperature: 74 } }).schedule.water, {
    spargeLitres: 12,
    spargeTemperature: 74,
  });
  t.equal(
    brewfather({ data: { spargeWaterAmount: 0 }, equipment: { spargeTemperature: 74 } }).schedule.water
      .spargeTemperature,
    undefined,
  );
});

t.test('a kettle sour is held off the grain', async (t) => {
  const souring = { name: 'Souring', start_temperature: quantity('35 C'), step_time: quantity('36 hr') };
  const sours = {
    'a mash step': beerJson({ steps: [jsonStep('souring wort', '35 C', '36 hr')] }),
    'a boil step': beerJson({ boilSteps: [souring] }),
    BeerXML: plan({
      steps: [
        [66, 60, 15],
        [100, 10],
        [35, 2160],
        [80, 5],
      ],
    }),
    Brewfather: brewfather({
      mash: {
        steps: [
          { stepTemp: 66, stepTime: 60 },
          { stepTemp: 35, stepTime: 2160 },
        ],
      },
    }),
  };
  for (const [kind, { schedule }] of Object.entries(sours)) {
    t.strictSame(
      [schedule.rests, schedule.mashOut, schedule.sour],
      [[held(66, 60)], held(77, 10), held(35, 2160)],
      kind,
    );
  }
  t.match(sours.BeerXML.warnings, [/step 3.*kettle sour/, /step 2.*left out/, /step 4.*left out/]);
  warns(
    t,
    beerJson({ boilSteps: [{ name: 'Boil', step_time: quantity('60 min') }, souring] }),
    /soured first, and boiled after/,
  );
  const boils = (time) => ({ start_temperature: quantity('100 C'), step_time: quantity(time) });
  const boiledTwice = beerJson({ boilSteps: [boils('5 min'), souring, boils('55 min')] });
  t.equal(boiledTwice.schedule.boil.minutes, 55);
  warns(t, boiledTwice, /boil of 5 min before the souring is left out/);
  const acid = { name: 'Acid', amount: quantity('8 ml'), timing: { use: 'add_to_mash', step: 2 } };
  const acidified = beerJson({ steps: [jsonStep('souring wort', '35 C', '9 day')], others: [acid] });
  t.strictSame([acidified.schedule.sour.minutes, acidified.schedule.mashAdditions], [10_080, undefined]);
  warns(t, acidified, /cut to a week[^]*Acid, 8 ml goes in at mash step 2/);
  const onGrain = beerJson({ steps: [jsonStep('souring mash', '46 C', '12 hr')] });
  t.strictSame([onGrain.schedule.rests[1], onGrain.schedule.sour], [held(46, 720), undefined]);
  t.equal(
    plan({
      steps: [
        [52, 10, 15],
        [65, 480],
      ],
    }).schedule.sour,
    undefined,
    'an overnight mash is a mash',
  );
});

t.test('a dose keeps its unit', async (t) => {
  const misc = (AMOUNT, AMOUNT_IS_WEIGHT, more) =>
    plan({ miscs: [hop('X', 'Boil', 5, { AMOUNT, AMOUNT_IS_WEIGHT, ...more })] });
  for (const [planned, expected, warning] of [
    [misc(0.004, 'FALSE'), dose(4, 'ml')],
    [misc(0.004, ''), dose(4, 'ml'), /not marked as a weight/],
    [misc(0.004, '', { DISPLAY_AMOUNT: '4.0 g' }), { grams: 4 }],
    [misc(0.02957, 'FALSE', { DISPLAY_AMOUNT: '1 oz' }), dose(29.57, 'ml')],
    [misc(0.00246, 'FALSE', { DISPLAY_AMOUNT: '0,50 tsp' }), dose(0.5, 'tsp')],
    [misc(2, 'TRUE', { DISPLAY_AMOUNT: '2.00 Items' }), dose(2, 'item')],
    [misc(1, 1, { TYPE: 'Fining' }), dose(1, 'item'), /taken as a count/],
    [misc(2, 1, { TYPE: 'Spice' }), { grams: 2000 }, /2 kg in the file: check/],
    [brewfather({ hops: [], miscs: [{ name: 'X', use: 'Boil', time: 5, amount: 1, unit: 'tbsp' }] }), dose(1, 'tbsp')],
    [brewfather({ hops: [], miscs: [{ name: 'X', use: 'Boil', time: 5, amount: 3, unit: 'drops' }] }), {}, /3 "drops"/],
    [
      beerJson({
        others: [{ name: 'X', amount: quantity('1 each'), timing: { use: 'add_to_boil', time: quantity('5 min') } }],
      }),
      dose(1, 'item'),
      /mash-out/,
    ],
  ]) {
    t.strictSame(planned.schedule.boil.additions, [{ name: 'X', ...expected, minutes: 5 }]);
    warns(t, planned, warning ?? /^$/);
  }
  warns(t, plan({ hops: [hop('Comet', 'Boil', 30, { AMOUNT: 1 })] }), /Comet" weighs 1 kg/);
});

t.test('an addition for part of the mash is a reminder in its rest', async (t) => {
  const planned = plan({
    steps: [
      [63, 40, 15],
      [72, 20],
      [76, 10],
    ],
    hops: [hop('Whole', 'Mash', 60), hop('Early', 'Mash', 30), hop('Late', 'Mash', 5)],
    miscs: [hop('Gypsum', 'Mash', 5, { TYPE: 'Water Agent', AMOUNT_IS_WEIGHT: 'TRUE' })],
  });
  const { rests, mashAdditions } = planned.schedule;
  t.strictSame(
    rests.map(({ reminders }) => reminders),
    [[{ name: 'Early', grams: 10, minutes: 10 }], [{ name: 'Late', grams: 10, minutes: 5 }]],
  );
  t.strictSame(
    mashAdditions.map(({ name }) => name),
    ['Whole', 'Gypsum'],
  );
  warns(t, planned, /Gypsum.*at dough-in/);
  const unset = plan({ steps: [[66, 90, 15]], miscs: [hop('Chalk', 'Mash', 60)] });
  t.equal(unset.schedule.mashAdditions[0].name, 'Chalk', 'an hour is what programs write for no time');
  const left = (timing) =>
    beerJson({
      steps: [jsonStep('temperature', '72 C', '20 min')],
      others: [{ name: 'X', timing: { use: 'add_to_mash', step: 2, ...timing } }],
    }).schedule.rests[1].reminders[0].minutes;
  t.strictSame([{}, { time: quantity('5 min') }, { duration: quantity('5 min') }].map(left), [20, 15, 5]);
});

t.test('sugars, honey and extracts are additions', async (t) => {
  const malts = [
    MALT,
    { NAME: 'Honey malt', TYPE: 'Adjunct', AMOUNT: 0.2 },
    { NAME: 'Lactose', TYPE: 'Adjunct', AMOUNT: 0.4 },
    { NAME: 'Light', TYPE: 'Dry Extract', AMOUNT: 1 },
    { NAME: 'Late', TYPE: 'Extract', AMOUNT: 1.5, ADD_AFTER_BOIL: 'TRUE' },
    { NAME: 'Candi', TYPE: 'Sugar', AMOUNT: 0.5, ADD_AFTER_BOIL: 'TRUE' },
    { NAME: 'Priming sugar', TYPE: 'Sugar', AMOUNT: 0.1 },
    { NAME: 'Cherries', TYPE: 'Fruit', AMOUNT: 2 },
  ];
  const planned = plan({ malts });
  t.strictSame(
    planned.schedule.grain.map(({ name }) => name),
    ['Malt', 'Honey malt'],
  );
  t.strictSame(planned.schedule.boil.additions, [
    { name: 'Light', grams: 1000, minutes: 60 },
    { name: 'Lactose', grams: 400, minutes: 10 },
    { name: 'Late', grams: 1500, minutes: 0 },
  ]);
  t.match(planned.warnings, [/Late/, /Candi.*0.5 kg/, /Priming/, /Cherries/, /Lactose/, /Light/]);
  const honey = { name: 'Honey', grams: 300, minutes: 5 };
  const timing = { use: 'add_to_boil', duration: quantity('5 min') };
  t.strictSame(
    beerJson({ fermentables: [{ name: 'Honey', type: 'honey', amount: quantity('300 g'), timing }] }).schedule.boil
      .additions,
    [honey],
  );
  const fermentables = [{ name: 'Honey', type: 'Sugar', amount: 0.3, use: 'Boil', time: 5 }];
  t.strictSame(brewfather({ fermentables }).schedule.boil.additions.at(-1), honey);
});

t.test('an extract recipe steeps its grain, whatever mash was left in it', async (t) => {
  const [extract, crystal] = [
    { NAME: 'Light', TYPE: 'Extract', AMOUNT: 6 },
    { NAME: 'Crystal', TYPE: 'Grain', AMOUNT: 0.3 },
  ];
  const planned = (fields, ...more) =>
    plan({ extra: tags({ TYPE: 'Extract', BOIL_SIZE: 12 }), malts: [extract, crystal], ...fields }, ...more);
  for (const steps of [[], undefined]) {
    t.strictSame(planned({ steps }).schedule, {
      name: 'Test',
      grain: [{ name: 'Crystal', grams: 300 }],
      water: { mashLitres: 12 },
      strike: 68.5,
      rests: [{ name: 'Steep', ...held(68, 30) }],
      mashOut: null,
      boil: { minutes: 60, additions: [{ name: 'Light', grams: 6000, minutes: 60 }] },
      hopStands: [],
    });
    warns(t, planned({ steps }), /guessed: 68 °C for 30 min/);
  }
  t.hasStrict(planned({ steps: [[70, 20, '', { NAME: 'Steep grains' }]] }).schedule.rests, [held(70, 20)]);
  t.hasStrict(planned({}, { mash: [held(65, 45)] }).schedule, { rests: [held(65, 45)], mashOut: null });
  t.strictSame(planned({ malts: [extract] }).schedule.rests, [], 'with no grain it is a boil');
  t.hasStrict(planned({ malts: [MALT] }).schedule.rests, [held(66, 60)], 'with no extract it is a mash');
  t.hasStrict(planned({ extra: tags({ TYPE: 'All Grain' }), steps: [] }).schedule.rests, [held(68, 30)], 'mislabelled');
  t.match(planned({ extra: tags({ TYPE: 'Partial Mash' }), steps: [] }).error, /no mash steps/);
  const fermentables = [{ name: 'Light', type: 'dry extract', amount: quantity('3 kg') }];
  t.hasStrict(beerJson({ type: 'extract', fermentables }).schedule, { rests: [{ name: 'Steep' }], mashOut: null });
});

t.test("Brewfather's stand temperature, boil steps and raw ale", async (t) => {
  const hops = [{ name: 'Citra', amount: 40, use: 'Aroma', time: 20, temp: null }];
  t.hasStrict(brewfather({ hops, equipment: { hopstandTemperature: 75 } }).schedule.hopStands, [
    { start: 75, keep: 75 },
  ]);
  t.strictSame(brewfather({ boilSteps: [{ name: 'Chiller in', time: 5 }] }).schedule.boil.additions.at(-1), {
    name: 'Chiller in',
    minutes: 5,
  });
  const raw = brewfather({ boilTime: 0, hops, miscs: [] });
  t.equal(raw.schedule.boil.minutes, 0);
  warns(t, raw, /There is no boil/);
  t.match(brewfather({ boilTime: 0 }).error, /no boil time/);
});

t.test("a time or a temperature in the recipe's notes is pointed out", async (t) => {
  const notes = 'A fine beer. Add the roast malt at 72 °C.\nFerment at 18 °C.';
  for (const planned of [
    plan({ extra: tags({ NOTES: notes }) }),
    brewfather({ notes }),
    one({ ...JSON.parse(SAMPLES.mmum2), Anmerkung_Autor: notes }),
    one(SAMPLES.beerSmith.replace('<F_R_TYPE>', `${tags({ F_R_NOTES: notes })}<F_R_TYPE>`)),
    one(SAMPLES.brauhelfer.replace('"Sudname"', `"Kommentar":${JSON.stringify(notes)},"Sudname"`)),
  ]) {
    t.equal(planned.warnings[0], `The recipe's notes are not followed, so read them: "Add the roast malt at 72 °C.".`);
  }
});

t.test('a name that was escaped or encoded twice is mended, in every format', async (t) => {
  const names = {
    'Salt &amp;amp; &amp;quot;Pepper&amp;quot;': 'Salt & "Pepper"',
    'MÃ¤rzen â€“ voilÃ\u00a0': 'Märzen – voilà',
    'SÃO Ålesund': 'SÃO Ålesund',
  };
  for (const [format, sample] of Object.entries(SAMPLES).filter(([format]) => !format.startsWith('yaml'))) {
    const read = Object.keys(names).map((written) => one(sample.replace(/Garage [^<"]+/, written)).name);
    t.strictSame(read, Object.values(names), format);
  }
});

t.test('a typed schedule takes units, and a # in a name', async (t) => {
  const typed = `name: Batch #12 # the second try
water: { mash liters: 4 gal }
grain: [{ name: Lot #7, grams: 9 lb 8 oz }]
rests:
  - name: Conversion # a comment
    temperature: 66
    minutes: 1h 30min
    reminders: [{ name: Acid, amount: 1 1/2 tsp, minutes: 0,5 h }]
sour: { temperature: 35, minutes: 7 days }
boil: { minutes: 60 min, additions: [{ name: 'Hop #1', grams: 25g, minutes: 1h }] }`;
  t.hasStrict(one(typed).schedule, {
    name: 'Batch #12',
    water: { mashLitres: 15.142 },
    grain: [{ name: 'Lot #7', grams: 4309.128 }],
    rests: [{ name: 'Conversion', minutes: 90, reminders: [{ ...dose(1.5, 'tsp'), minutes: 30 }] }],
    sour: { minutes: 10_080 },
    boil: { minutes: 60, additions: [{ name: 'Hop #1', grams: 25, minutes: 60 }] },
  });
  const [first, boil] = [held(50, 10), { minutes: 60 }];
  const infusion = { litres: 5, temperature: 95 };
  for (const [fields, cause] of [
    [{ grain: [{ name: 'x', grams: '4 ml' }] }, /grain.0.grams.*`amount`.*"4 ml"/],
    [{ grain: [{ name: 'x', grams: '1,250 g' }] }, /grain.0.grams/],
    [{ grain: [{ name: 'x', amount: '4 g' }] }, /a weight goes in `grams`/],
    [{ water: { mashLitres: '5 kg' } }, /mashLitres.*"4 gal"/],
    [{ rests: [held(66, '3 days')] }, /minutes must be a number from 0 to 2880/],
    [{ sour: held(35, '8 days') }, /sour.minutes.*10080/],
    [{ rests: [{ ...first, reminders: [{ name: 'x', minutes: 11 }] }] }, /longer than its rest of 10/],
    [{ rests: [{ ...first, infusion }] }, /no rest before it.*water.mashLitres/],
    [{ mashOut: { ...first, decoction: {} } }, /mashOut.decoction has no rest before it/],
    [{ rests: [first, { ...first, infusion, decoction: {} }] }, /both an infusion and a decoction/],
  ]) {
    t.throws(() => parseSchedule({ boil, ...fields }), cause);
  }
});

t.test('the brew sheet', async (t) => {
  const { schedule } = one(SAMPLES.beerSmith);
  t.strictSame(brewSheet(schedule, { unit: 'F', measures: 'auto' }), [
    'Grain       Vienna malt, 10 lb',
    'Water       3 gal',
    'Strike      131 °F',
    'Rest 1      122 °F for 15 min (Protein)',
    'Infusion    2 gal of water at 194 °F',
    'Rest 2      149 °F for 40 min (Maltose)',
    'Decoction   boil 1 gal of the mash, and return it',
    'Mash-out    167 °F for 10 min (Mash out)',
    'Sparge      at 167 °F',
    'In sparge   Lactic acid, 2 ml',
    'Collect     7 gal of wort',
    'Boil        90 min',
    '   60 min   Perle, 1 oz',
    '   15 min   Irish moss, 0.5 tsp',
    '    5 min   Honey, 8 oz',
    'Hop stand   176 °F',
    '   20 min   Saphir, 2 oz',
  ]);
  const metric = brewSheet(
    { ...one(SAMPLES.brauhelfer).schedule, sour: held(35, 2160) },
    { unit: 'F', measures: 'metric' },
  );
  t.match(
    metric.join('\n'),
    /Pilsner Malz, 4.75 kg\n +Sauermalz, 250 g\n +in all 5 kg\nWater +15 L\n[^]*Sour +95 °F for 36 h/,
  );
  t.strictSame(
    [measuresOf({ unit: 'C', measures: 'auto' }), measuresOf({ unit: 'C', measures: 'us' })],
    ['metric', 'us'],
  );
  t.strictSame(
    [
      formatVolume(17.5, 'metric'),
      formatWeight(0.04, 'metric'),
      formatWeight(1, 'us'),
      describeIngredient({ name: 'Tablet', ...dose(2, 'item') }, 'us'),
    ],
    ['17.5 L', '0.04 g', '0.035 oz', 'Tablet, 2 items'],
  );
});
