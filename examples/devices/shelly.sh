#!/bin/sh
# Sets up a Shelly of the second generation or later (Plus, Pro, Gen3). In kettled.yaml, with the Shelly's MQTT prefix:
#
#   outputs:
#     pump: { shelly: shellyplus1-a8032ab12345 }
#   probes:
#     kettle: { shelly: shellyplus1-a8032ab12345 } # a DS18B20 on the Plus Add-on
#
# For the probe, fit the Add-on and end the command with "addon". kettled sends toggle_after with each "on", so the expiry
# needs no setting.
set -eu
usage='usage: shelly.sh SHELLY_ADDRESS BROKER_HOST:PORT USER PASSWORD [addon]'
shelly=${1:?$usage} broker=${2:?$usage} user=${3:?$usage} password=${4:?$usage} addon=${5:-}

fail() {
  echo "$*" >&2
  exit 1
}
[ "${addon:-addon}" = addon ] || fail "$usage"

json() { printf '"%s"' "$(printf %s "$1" | sed 's/[\\"]/\\&/g')"; }

post() {
  curl --fail --silent --show-error --max-time 15 --data "{\"id\":1,\"method\":\"$1\",\"params\":$2}" "http://$shelly/rpc"
}

# A refusal comes with the HTTP status of a success.
call() {
  answer=$(post "$@") || fail "$1 did not reach the Shelly: check its address, and turn its login off for now."
  case $answer in *'"error"'*) fail "The Shelly refused $1: $answer" ;; esac
}

restart() {
  call Shelly.Reboot '{}'
  for _ in $(seq 60); do
    post Sys.GetStatus '{}' 2>/dev/null | grep -q '"restart_required": *false' && return
    sleep 1
  done
  fail 'The Shelly did not come back from its restart.'
}

# Prints the address and the component of each probe on the Add-on.
scan() {
  call SensorAddon.OneWireScan '{}'
  echo "$answer" | tr -d ' \t\n' | tr '{' '\n' | grep '"addr"' | while read -r probe || [ -n "$probe" ]; do
    echo "$(echo "$probe" | sed 's/.*"addr":"\([^"]*\)".*/\1/') $(echo "$probe" | sed -n 's/.*"temperature:\([0-9]*\)".*/\1/p')"
  done
}

call Switch.SetConfig '{"id":0,"config":{"initial_state":"off","auto_on":false}}'
call MQTT.SetConfig "{\"config\":{\"enable\":true,\"enable_rpc\":true,\"server\":$(json "$broker"),\"user\":$(json "$user"),\"pass\":$(json "$password")}}"
[ -z "$addon" ] || call Sys.SetConfig '{"config":{"device":{"addon_type":"sensor"}}}'
restart
call MQTT.GetConfig '{}'
prefix=$(echo "$answer" | sed -n 's/.*"topic_prefix": *"\([^"]*\)".*/\1/p')
echo "The relay is { shelly: $prefix }"
[ -n "$addon" ] || exit 0

probes=$(scan)
[ -n "$probes" ] || fail 'The Add-on finds no DS18B20: check its wires, and run this again.'
for address in $(echo "$probes" | awk 'NF == 1'); do
  call SensorAddon.AddPeripheral "{\"type\":\"ds18b20\",\"attrs\":{\"addr\":\"$address\"}}"
done
restart
scan | while read -r address channel; do echo "The probe $address is { shelly: $prefix, channel: $channel }"; done
