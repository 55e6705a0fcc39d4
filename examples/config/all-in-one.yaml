# A kettle with a malt pipe and a pump, and a second probe in the grain.
rig: all-in-one

probes:
  kettle: { ds18b20: 28-0316a2791aff } # under the malt pipe
  mash: { ds18b20: 28-0517a4d0c1ff } # in the middle of the grain

outputs:
  primary: { gpio: 17, watts: 2400 }
  pump: { gpio: 27 }
  buzzer: { gpio: 22 }
