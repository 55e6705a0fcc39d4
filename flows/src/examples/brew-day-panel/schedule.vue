<!--
  The draft is kettled's own schedule, and a field writes only what is typed in it, with its unit. So nothing is lost
  or rounded by passing through here, which a running brew would refuse as a change to its finished steps.
-->
<template>
  <div class="k-card" v-if="!view.online"><p class="k-quiet">kettled is offline.</p></div>
  <form class="k-card" v-else-if="draft" @submit.prevent="save">
    <p class="k-note k-aside" v-if="brewing">
      This is the brew in progress. Its present step and later ones can be changed; the saved recipe stays as it is.
    </p>
    <section class="k-card" v-for="section in sections" :key="section.title" :aria-label="section.title">
      <h3>{{ section.title }}</h3>
      <div class="k-row k-fields" v-for="row in section.rows">
        <label v-for="field in row.fields" :class="'k-' + field.kind">
          {{ field.label }} {{ units[field.kind]?.label }}
          <input v-bind="inputOf(field)" :value="read(field)" @input="write(field, $event.target.value)" />
        </label>
        <button type="button" v-if="row.remove" :aria-label="'Remove ' + row.what" @click="row.remove">✕</button>
      </div>
      <div class="k-row k-offers" v-if="section.offers.length">
        <button type="button" v-for="offer in section.offers" @click="offer.add">+ {{ offer.what }}</button>
      </div>
    </section>
    <div class="k-row k-end" :class="{ 'k-sticky': edited }">
      <button type="button" :disabled="!edited" @click="reset">Undo changes</button>
      <button class="k-main" :disabled="!edited">{{ brewing ? 'Change this brew' : 'Save schedule' }}</button>
    </div>
  </form>
</template>

<script>
export default {
  data() {
    return { draft: null, pristine: '' };
  },
  computed: {
    view() {
      return this.msg.payload ?? {};
    },
    brewing() {
      return this.view.mode === 'auto';
    },
    edited() {
      return JSON.stringify(this.draft) !== this.pristine;
    },
    // As text, so that only a real change replaces what is being typed.
    source() {
      return [this.view.sheet, this.view.unit, this.view.us].join();
    },
    units() {
      const { unit, us } = this.view;
      const [volume, litres] = us ? ['gal', 3.785411784] : ['L', 1];
      return {
        degrees: { label: `°${unit}`, suffix: unit, from: (celsius) => (unit === 'F' ? celsius * 1.8 + 32 : celsius) },
        volume: { label: volume, suffix: ` ${volume}`, from: (value) => value / litres },
        minutes: { label: 'min', suffix: '', from: (value) => value },
      };
    },
    sections() {
      const { draft, field, offer, part, ingredients } = this;
      const list = (title, key, what) => ({ title, ...ingredients(draft, key, what) });
      const water = (label, key, kind) => field(label, draft.water, key, kind, false);
      const all = [
        {
          title: 'Recipe and water',
          rows: [
            { fields: [field('Name', draft, 'name', 'text'), field('Strike', draft, 'strike', 'degrees', false)] },
            {
              fields: [
                water('Mash', 'mashLitres', 'volume'),
                water('Sparge', 'spargeLitres', 'volume'),
                water('Sparge', 'spargeTemperature', 'degrees'),
                water('Pre-boil', 'preBoilLitres', 'volume'),
              ],
            },
          ],
          offers: [],
        },
        list('Malt', 'grain', 'malt'),
        list('In the mash', 'mashAdditions', 'mash addition'),
        ...draft.rests.map((rest, index) => this.rest(`Rest ${index + 1}`, draft.rests, index, index === 0)),
        { rows: [], offers: [offer('rest', () => draft.rests.push({}))] },
        draft.mashOut
          ? this.rest('Mash-out', draft, 'mashOut', draft.rests.length === 0)
          : { rows: [], offers: [offer('mash-out', () => (draft.mashOut = {}))] },
        list('In the sparge water', 'spargeAdditions', 'sparge addition'),
        list('First wort', 'firstWortAdditions', 'first wort addition'),
        {
          title: 'Souring',
          ...part(draft, 'sour', 'souring', (sour) => [
            field('Sour', sour, 'temperature', 'degrees'),
            field('Sour', sour, 'minutes', 'minutes'),
          ]),
        },
        this.joined('Boil', { fields: [field('Boil', draft.boil, 'minutes', 'minutes')] }, [
          ingredients(draft.boil, 'additions', 'addition', true),
        ]),
        ...draft.hopStands.map(this.hopStand),
        { rows: [], offers: [offer('hop stand', () => draft.hopStands.push({ additions: [{}] }))] },
      ];
      const unused = all.filter(({ rows }) => rows.length === 0).flatMap(({ offers }) => offers);
      return [...all.filter(({ rows }) => rows.length > 0), { title: 'More', rows: [], offers: unused }];
    },
  },
  watch: {
    source() {
      this.reset();
    },
  },
  mounted() {
    this.reset();
  },
  methods: {
    reset() {
      const blank = { name: '', rests: [], boil: { minutes: 60, additions: [] }, hopStands: [], water: {} };
      this.draft = { ...blank, ...JSON.parse(this.view.sheet ?? 'null') };
      this.pristine = JSON.stringify(this.draft);
    },
    field(label, owner, key, kind, required = true) {
      return { label, owner, key, kind, required };
    },
    offer(what, add) {
      return { what, add };
    },
    remover(owner, key) {
      return () => (Array.isArray(owner) ? owner.splice(key, 1) : delete owner[key]);
    },
    joined(title, head, parts) {
      return {
        title,
        rows: [head, ...parts.flatMap(({ rows }) => rows)],
        offers: parts.flatMap(({ offers }) => offers),
      };
    },
    // An optional part: its row, or else the offer to add it.
    part(owner, key, what, fieldsOf, allowed = true) {
      if (owner[key])
        return { rows: [{ what, fields: fieldsOf(owner[key]), remove: this.remover(owner, key) }], offers: [] };
      return { rows: [], offers: allowed ? [this.offer(what, () => (owner[key] = {}))] : [] };
    },
    ingredients(owner, key, what, timed = false) {
      const rows = (owner[key] ?? []).map((item, index) => ({
        what,
        fields: [
          this.field(what[0].toUpperCase() + what.slice(1), item, 'name', 'text'),
          this.field('Dose', item, 'dose', 'dose', false),
          ...(timed ? [this.field('Left,', item, 'minutes', 'minutes')] : []),
        ],
        remove: this.remover(owner[key], index),
      }));
      return { rows, offers: [this.offer(what, () => (owner[key] = [...(owner[key] ?? []), {}]))] };
    },
    rest(title, owner, key, first) {
      const { field, part } = this;
      const rest = owner[key];
      const fields = [
        field('Called', rest, 'name', 'text', false),
        field(title, rest, 'temperature', 'degrees'),
        field(title, rest, 'minutes', 'minutes'),
      ];
      const free = !first && !rest.infusion && !rest.decoction;
      const infusion = (it) => [field('Infuse', it, 'litres', 'volume'), field('Infuse', it, 'temperature', 'degrees')];
      return this.joined(title, { what: title, fields, remove: this.remover(owner, key) }, [
        part(rest, 'infusion', 'infusion', infusion, free),
        part(rest, 'decoction', 'decoction', (it) => [field('Decoct', it, 'litres', 'volume', false)], free),
        this.ingredients(rest, 'reminders', 'reminder', true),
      ]);
    },
    hopStand(stand, index, stands) {
      const fields = [
        this.field('Start', stand, 'start', 'degrees'),
        this.field('Keep', stand, 'keep', 'degrees', false),
      ];
      const head = { what: 'hop stand', fields, remove: this.remover(stands, index) };
      return this.joined(`Hop stand ${index + 1}`, head, [this.ingredients(stand, 'additions', 'addition', true)]);
    },
    inputOf({ kind, required }) {
      if (kind !== 'dose')
        return this.units[kind] ? { type: 'number', step: 'any', required } : { type: 'text', required };
      const title = 'With its unit: 25 g, 5 kg, 1 oz, 10 lb, 4 ml, 1 tsp, 2 tbsp or 1 item';
      return { type: 'text', pattern: '.*\\d.*[a-zA-Z].*', title, autocapitalize: 'none' };
    },
    read({ owner, key, kind }) {
      const [value = '', unit] = [owner[key], this.units[kind]];
      if (!unit) return value;
      return typeof value === 'number' ? Math.round(unit.from(value) * 100) / 100 : value.replace(unit.suffix, '');
    },
    write({ owner, key, kind }, text) {
      owner[key] = text === '' ? undefined : text + (this.units[kind]?.suffix ?? '');
      if (kind !== 'dose') return;
      const isWeight = /[\d\s]([mk]?g|(?<!fl\.? ?)oz|lbs?|grams?|kilo\w*|ounces?|pounds?)\.?\s*$/i.test(text);
      Object.assign(owner, { grams: undefined, amount: undefined, [isWeight ? 'grams' : 'amount']: owner.dose });
    },
    async save() {
      const kept = (key, value) =>
        key === 'dose' || (key === 'water' && JSON.stringify(value) === '{}') ? undefined : value;
      const schedule = JSON.parse(JSON.stringify(this.draft, kept));
      const { error } = await window.kettled.ask(this.brewing ? 'brew/edit' : 'schedule/set', schedule);
      if (!error) this.pristine = JSON.stringify(this.draft);
    },
  },
};
</script>
