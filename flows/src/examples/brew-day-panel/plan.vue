<template>
  <div class="k-card" v-if="!view.online"><p class="k-quiet">kettled is offline.</p></div>
  <div class="k-card" v-else-if="!view.steps.length">
    <p class="k-quiet">A loaded recipe's steps are listed here.</p>
  </div>
  <div class="k-card" v-else>
    <ol class="k-plan">
      <li v-for="step in view.steps" :key="step.key" :class="'k-' + step.status" :data-step="step.key">
        <button
          class="k-step"
          :aria-expanded="open === step.key"
          :aria-current="step.status === 'now' && 'step'"
          @click="toggle(step)"
        >
          <span class="k-mark">{{ { done: '✓', now: '▶' }[step.status] }}</span>
          <span class="k-grow">{{ step.name }}</span>
          <span class="k-figure">{{ figures(step) }}</span>
        </button>
        <form class="k-row" v-if="open === step.key" @submit.prevent="save">
          <template v-if="step.status !== 'done' && fields.length">
            <label v-for="field in fields"
              >{{ field.label }}<input type="number" step="any" required v-model="field.value"
            /></label>
            <button class="k-main">Save step</button>
          </template>
          <button type="button" v-if="brewing" @click="go(step)">{{ verb(step) }}</button>
          <button type="button" v-else @click="startAt(step)">Start here</button>
        </form>
      </li>
    </ol>
    <p class="k-quiet">
      Tap a step to change it or to {{ brewing ? 'go' : 'start' }} there. The rest is in
      <router-link to="recipes">the schedule</router-link>.
    </p>
  </div>
</template>

<script>
export default {
  data() {
    return { open: null, fields: [] };
  },
  computed: {
    view() {
      return this.msg.payload ?? {};
    },
    brewing() {
      return this.view.mode === 'auto';
    },
    source() {
      return [this.view.sheet, this.view.unit, this.view.session?.id].join();
    },
  },
  watch: {
    source() {
      this.open = null;
    },
  },
  methods: {
    shown(celsius) {
      return Math.round((this.view.unit === 'F' ? celsius * 1.8 + 32 : celsius) * 10) / 10;
    },
    figures({ target, minutes }) {
      const whole = Math.round(minutes);
      const long = `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ''}`;
      const time = whole > 180 ? long : `${Math.round(minutes * 10) / 10} min`;
      return [target !== null && `${this.shown(target)} °${this.view.unit}`, minutes && time]
        .filter(Boolean)
        .join(' · ');
    },
    // The part of a schedule that a step carries out, and the names of its temperature and time there.
    partOf(schedule, key) {
      const [, kind, number] = /^(.*?)(?:-(\d+))?$/.exec(key);
      const parts = {
        strike: [schedule, 'strike'],
        rest: [schedule.rests[number - 1], 'temperature', 'minutes'],
        'mash-out': [schedule.mashOut, 'temperature', 'minutes'],
        sour: [schedule.sour, 'temperature', 'minutes'],
        boil: [schedule.boil, 'minutes'],
        chill: [schedule.hopStands[number - 1], 'start'],
        stand: [schedule.hopStands[number - 1], 'keep'],
      };
      return parts[kind] ?? [];
    },
    toggle({ key }) {
      const [part, ...names] = this.partOf(this.view.schedule, key);
      this.open = this.open === key ? null : key;
      this.fields = names.map((name) => {
        const timed = name === 'minutes';
        const value = timed ? part[name] : this.shown(part[name]);
        const [label, suffix] = timed ? ['Planned min', ''] : [`Temperature °${this.view.unit}`, this.view.unit];
        return { name, label, suffix, value, was: value };
      });
    },
    async send(command, payload) {
      if (!(await window.kettled.ask(command, payload)).error) this.open = null;
    },
    save() {
      const schedule = JSON.parse(JSON.stringify(this.view.schedule));
      const [part] = this.partOf(schedule, this.open);
      for (const { name, suffix, value, was } of this.fields) if (value !== was) part[name] = value + suffix;
      this.send(this.brewing ? 'brew/edit' : 'schedule/set', schedule);
    },
    verb({ status }) {
      return { done: 'Go back here', now: 'Begin it again', waiting: 'Jump here' }[status];
    },
    async go({ key, name, status }) {
      const place = () => [this.view.session?.id, this.view.steps.find((step) => step.status === 'now')?.key].join();
      const asked = place();
      const question = {
        done: `Go back to ${name}? It and the steps after it are done again, with their heat.`,
        now: `Begin ${name} again, with its whole time?`,
        waiting: `Jump to ${name}? This step and those between are skipped, and their additions called for at once.`,
      }[status];
      if (!(await window.kettled.confirm(question, 'Go'))) return;
      if (place() === asked) this.send('brew/goto', { step: key });
      else window.kettled.refuse('The brew has moved on by itself, so nothing was changed.');
    },
    async startAt({ key, name }) {
      const question = `Start the brew at ${name}? The steps before it are taken as done.`;
      if (await window.kettled.confirm(question, 'Start')) this.send('brew/start', { from: key });
    },
  },
};
</script>
