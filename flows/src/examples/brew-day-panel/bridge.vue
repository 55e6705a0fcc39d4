<!-- Gives every card `kettled.ask` and `kettled.confirm`, and shows what kettled refuses. -->
<template>
  <div class="k-lost" v-if="!connected" role="alert">No connection to Node-RED: these readings are old.</div>
  <v-dialog :model-value="question !== null" max-width="420" @update:model-value="answer(false)">
    <div v-if="question" class="k-card k-dialog">
      <p>{{ question.text }}</p>
      <div class="k-row k-end">
        <button @click="answer(false)">Cancel</button>
        <button class="k-danger" @click="answer(true)">{{ question.action }}</button>
      </div>
    </div>
  </v-dialog>
  <v-snackbar
    :model-value="refusal !== ''"
    :color="done ? 'warning' : 'error'"
    timeout="15000"
    @update:model-value="refusal = ''"
  >
    <span class="k-refusal">{{ refusal }}</span>
    <template v-slot:actions><v-btn @click="refusal = ''">Close</v-btn></template>
  </v-snackbar>
</template>

<script>
export default {
  data() {
    return { question: null, refusal: '', done: false, connected: true };
  },
  mounted() {
    window.kettled = { ask: this.ask, confirm: this.confirm, refuse: this.refuse };
    this.$socket.on('connect', this.follow).on('disconnect', this.follow);
  },
  unmounted() {
    this.$socket.off('connect', this.follow).off('disconnect', this.follow);
  },
  methods: {
    follow() {
      this.connected = this.$socket.connected;
    },
    // Resolves to { data, warning } or { error }. With `quiet`, the card shows the error itself.
    async ask(command, payload = {}, quiet = false) {
      // Cleared now: a reply that waits for the disk may come after the refusal of a later tap.
      if (!quiet) this.refuse('');
      // The socket would keep a tap made while disconnected, and deliver it who knows when.
      const outcome = this.$socket.connected
        ? await this.request(command, payload)
        : { error: 'Not sent: this page has lost its connection to Node-RED.' };
      if (outcome.warning) this.refuse(outcome.warning, true);
      else if (outcome.error && !quiet) this.refuse(this.withoutPaths(outcome.error));
      return outcome;
    },
    request(topic, payload) {
      const request = Math.random().toString(36).slice(2);
      const channel = `msg-input:${this.id}`;
      return new Promise((resolve) => {
        const settle = (outcome) => {
          clearTimeout(timer);
          this.$socket.off(channel, listen);
          resolve(outcome);
        };
        const listen = (msg) => {
          if (msg.request !== request) return;
          settle(msg.error ? { error: msg.error.reason } : { data: msg.payload, warning: msg.warning });
        };
        // A little longer than the command node waits.
        const seconds = topic === 'recipe/sync' ? 605 : 35;
        const timer = setTimeout(() => settle({ error: 'Node-RED did not answer. Reload the page.' }), seconds * 1000);
        this.$socket.on(channel, listen);
        this.send({ topic, payload, request });
      });
    },
    // "rests.0.temperature" becomes "Rest 1 temperature", as the forms count.
    withoutPaths(text) {
      const path = /(?<=^|; )(rests|mashOut|boil|hopStands|water|grain|sour|\w+Additions)(\.\w+)+/g;
      return text.replace(path, (found) =>
        found
          .replace(/s?\.(\d+)/g, (all, index) => ` ${Number(index) + 1}`)
          .replace(/\.|(?=[A-Z])/g, ' ')
          .toLowerCase()
          .replace(/(grams|amount)$/, 'dose')
          .replace(/minutes$/, 'time')
          .replace(/^./, (first) => first.toUpperCase()),
      );
    },
    refuse(text, done = false) {
      // A phone's keyboard would cover it.
      if (text) document.activeElement?.blur();
      Object.assign(this, { refusal: text, done });
    },
    confirm(text, action) {
      return new Promise((resolve) => {
        this.question = { text, action, resolve };
      });
    },
    answer(yes) {
      this.question?.resolve(yes);
      this.question = null;
    },
  },
};
</script>
