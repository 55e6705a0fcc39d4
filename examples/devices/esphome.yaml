# ESPHome firmware for an ESP32 with a solid-state relay and a DS18B20. In kettled.yaml:
#
#   probes:
#     kettle: { esphome: kettle, entity: temperature }
#   outputs:
#     primary: { esphome: kettle, entity: heater }
esphome:
  name: kettle
  min_version: 2025.7.0
  includes:
    - <esp_timer.h>
  # The lease is watched by a timer with a task of its own. ESPHome's scripts and delays run in its main loop, which the
  # network can hold up for many seconds.
  on_boot:
    - lambda: |-
        esp_timer_create_args_t watch = {};
        watch.callback = [](void *) {
          uint32_t renewed = id(heater_renewed);
          if (millis() - renewed < 2500) return;
          id(heater).turn_off();
          id(heater_on) = false;
        };
        esp_timer_handle_t timer;
        ESP_ERROR_CHECK(esp_timer_create(&watch, &timer));
        ESP_ERROR_CHECK(esp_timer_start_periodic(timer, 100000));

esp32:
  board: esp32dev
  framework:
    type: esp-idf

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
  power_save_mode: none

mqtt:
  broker: !secret mqtt_broker
  username: !secret mqtt_username
  password: !secret mqtt_password
  topic_prefix: kettle
  discovery: false
  # Publishing does not wait for the network, and the broker keeps no old "ON" for when it is back.
  idf_send_async: true
  clean_session: true
  on_message:
    # Every message is answered, changed or not: that is how kettled knows that the relay is there.
    - topic: kettle/kettled/heater/command
      then:
        - lambda: |-
            if (x == "ON") id(heater_renewed) = millis();
            if (x == "ON" || x == "OFF") {
              id(heater_on) = x == "ON";
              id(heater).set_state(x == "ON");
            }
        - mqtt.publish:
            topic: kettle/kettled/heater/state
            payload: !lambda 'return id(heater_on) ? "ON" : "OFF";'

globals:
  - id: heater_renewed
    type: uint32_t
  - id: heater_on
    type: bool

# An output starts off, and nothing else on the network can switch it.
output:
  - platform: gpio
    id: heater
    pin: GPIO26

one_wire:
  - platform: gpio
    pin: GPIO4

sensor:
  - platform: dallas_temp
    name: temperature
    update_interval: 1s
    accuracy_decimals: 2
    retain: false
