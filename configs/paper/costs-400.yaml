# Kwak and Kim (2016), Table 7: every operation and distribution cost 4 times as much.
# A new phone costs 223.2 in parts, and 4 x 19.5 in assembly and distribution.
extends: smartphone
name: costs 400%
product: {new_cost: 301.2, distribution_cost: 52}
operations:
- {name: Disassemble good phone, cost: 6}
- {name: Disassemble poor phone, cost: 6}
- {name: Disassemble working front screen, cost: 2}
- {name: Disassemble non-working front screen, cost: 2}
- {name: Disassemble working dock connector, cost: 2}
- {name: Disassemble non-working dock connector, cost: 2}
- {name: Disassemble working rear panel, cost: 2}
- {name: Disassemble non-working rear panel, cost: 2}
- {name: Recondition digitizer, cost: 3.2}
- {name: Recondition LCD screen, cost: 2}
- {name: Recondition ear speaker, cost: 2}
- {name: Recondition frame, cost: 2}
- {name: Recondition antenna, cost: 2}
- {name: Recondition charger port, cost: 2}
- {name: Recondition loudspeaker, cost: 2}
- {name: Recondition microphone, cost: 2}
- {name: Recondition rear casing, cost: 2}
- {name: Recondition headphone jack, cost: 2}
- {name: Recondition Wi-Fi antenna, cost: 2}
- {name: Recondition vibrator, cost: 2}
- {name: Recondition logic board, cost: 2}
- {name: Recondition camera, cost: 2}
- {name: Recondition battery, cost: 2}
- {name: Assemble front screen, cost: 6}
- {name: Assemble dock connector, cost: 6}
- {name: Assemble rear panel, cost: 6}
- {name: Assemble phone, cost: 8}
