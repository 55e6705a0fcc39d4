<template>
  <div class="k-card" v-if="!view.online"><p class="k-quiet">kettled is offline.</p></div>
  <div class="k-card" v-else>
    <label
      >Upload BeerXML, BeerJSON, or a file of BeerSmith, Brewfather, MaischeMalzundMehr or Kleiner Brauhelfer<input
        type="file"
        @change="upload"
    /></label>
    <div class="k-row" v-if="view.brewfather">
      <button :disabled="syncing" @click="sync">Sync with Brewfather</button>
    </div>
    <div class="k-note" role="status" ref="report" v-if="report.length">
      <p v-for="line in report">{{ line }}</p>
    </div>

    <form class="k-card" v-if="supplied" @submit.prevent="saveAgain">
      <h3>Supply what is missing</h3>
      <div class="k-row">
        <label
          >Mash<select v-model="supplied.mash">
            <option value="file">as in the file</option>
            <option value="fahrenheit">as in the file, but in °F</option>
            <option value="rest">one rest</option>
            <option value="none">none: boil only</option>
          </select></label
        >
        <template v-if="supplied.mash === 'rest'">
          <label>Rest °{{ view.unit }}<input type="number" step="any" required v-model="supplied.temperature" /></label>
          <label>Rest min<input type="number" step="any" required v-model="supplied.minutes" /></label>
        </template>
        <label>Boil time, min<input type="number" step="any" v-model="supplied.boilMinutes" /></label>
        <button>Save recipe</button>
      </div>
    </form>

    <label v-if="view.recipes.length > shown">Find<input type="search" v-model="search" /></label>
    <div class="k-row k-entry" v-for="name in found.slice(0, shown)" :key="name">
      <span class="k-grow">{{ name }} <span class="k-chip" v-if="name === view.schedule?.name">loaded</span></span>
      <button @click="load(name)">Load</button>
      <button @click="remove(name)">Delete</button>
    </div>
    <p class="k-quiet" v-if="found.length > shown">And {{ found.length - shown }} more.</p>
    <p v-if="view.schedule && !view.session">
      <router-link to="brew">Go and brew {{ view.schedule.name }}</router-link>
    </p>
  </div>
</template>

<script>
export default {
  data() {
    return { report: [], supplied: null, syncing: false, search: '', shown: 12 };
  },
  computed: {
    view() {
      return this.msg.payload ?? {};
    },
    found() {
      return this.view.recipes.filter((name) => name.toLowerCase().includes(this.search.toLowerCase()));
    },
  },
  watch: {
    // Load may have been pressed far down a long list.
    report() {
      this.$nextTick(() => this.$refs.report?.scrollIntoView({ block: 'nearest' }));
    },
  },
  methods: {
    async sync() {
      Object.assign(this, { syncing: true, report: ['Asking Brewfather. This can take five minutes…'] });
      this.tell(await window.kettled.ask('recipe/sync', {}, true));
      // Only an uploaded file can be saved again with what it lacks.
      Object.assign(this, { syncing: false, supplied: null });
    },
    // The form below stands in for the flags and fields that kettled's messages name.
    withoutCommands(text) {
      return text
        .replace(/add --fahrenheit(, or| \()\s?"fahrenheit" in recipe\/save(\)(?= if))?/g, 'have it read in °F')
        .replace(/ \(--[^()]*recipe\/save[^()]*\)/g, '');
    },
    async upload({ target }) {
      const [file] = target.files;
      if (!file) return;
      this.report = [`Reading ${file.name}…`];
      // The dashboard drops its connection at a message of 1 MB.
      if (file.size > 950000) {
        this.tell({ error: `${file.name} is over 950 kB. Export fewer recipes, or use kettled recipe import.` });
      } else {
        // As bytes, so that kettled can tell the file's encoding.
        this.tell(await window.kettled.ask('recipe/import', await file.arrayBuffer(), true));
      }
      target.value = '';
    },
    async saveAgain() {
      const { mash, temperature, minutes, boilMinutes } = this.supplied;
      const fields = {
        fahrenheit: { fahrenheit: true },
        rest: { mash: [{ temperature: temperature + this.view.unit, minutes }] },
        none: { boilOnly: true },
      }[mash];
      const outcome = await window.kettled.ask('recipe/save', {
        ...fields,
        ...(boilMinutes !== '' && { boilMinutes }),
      });
      if (outcome.data) this.tell(outcome);
    },
    tell({ data, error }) {
      const refusals = error ? [error] : data.refused.map(({ name, error }) => `Not saved: ${name}. ${error}`);
      const mendable = refusals.some((text) => text.includes('recipe/save'));
      this.supplied = mendable ? { mash: 'file', temperature: '', minutes: '', boilMinutes: '' } : null;
      const { saved = [], replaced = [], unchanged = [], notes = [] } = data ?? {};
      const list = (names) => (names.length > 5 ? `${names.length} recipes` : names.join(', '));
      this.report = [
        saved.length && `Saved ${list(saved)}.`,
        replaced.length && `Replaced ${list(replaced)}; kettled keeps the older version.`,
        unchanged.length && `${unchanged.length} unchanged.`,
        ...notes,
        ...refusals.slice(0, 10).map(this.withoutCommands),
        refusals.length > 10 && `${refusals.length - 10} more were not saved.`,
      ].filter(Boolean);
      if (this.report.length === 0) this.report = ['No recipes were found.'];
    },
    async load(name) {
      const { data } = await window.kettled.ask('recipe/load', { name });
      if (data)
        Object.assign(this, {
          report: [`Loaded ${name}.`, ...data.warnings.map(this.withoutCommands)],
          supplied: null,
        });
    },
    async remove(name) {
      if (await window.kettled.confirm(`Delete ${name}?`, 'Delete')) window.kettled.ask('recipe/delete', { name });
    },
  },
};
</script>
