<template>
  <div class="k-card">
    <table v-if="additions.length">
      <tr v-for="addition in additions" :key="addition.id" :class="'k-' + addition.status">
        <td class="k-grow">{{ addition.name }}</td>
        <td class="k-figure">{{ addition.dose }}</td>
        <td>{{ addition.place }}{{ addition.minutes === undefined ? '' : ', ' + addition.minutes + ' min' }}</td>
        <td class="k-figure">{{ addition.status === 'added' ? 'done' : addition.status }}</td>
      </tr>
    </table>
    <p class="k-quiet" v-else>A brew's additions and reminders are listed here.</p>
    <form class="k-row" v-if="state?.session" @submit.prevent="note">
      <label class="k-grow">Note for the log<input type="text" required v-model="text" :placeholder="hint" /></label>
      <button>Add note</button>
    </form>
  </div>
</template>

<script>
export default {
  data() {
    return { text: '', hint: '' };
  },
  computed: {
    additions() {
      return this.msg.payload?.additions ?? [];
    },
    state() {
      return this.msg.payload?.state;
    },
  },
  methods: {
    async note() {
      const { error } = await window.kettled.ask('log/note', { text: this.text });
      if (!error) Object.assign(this, { text: '', hint: 'Noted.' });
    },
  },
};
</script>
