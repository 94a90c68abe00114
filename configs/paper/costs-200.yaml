# Kwak and Kim (2016), Table 7: every operation and distribution cost 2 times as much.
# A new phone costs 223.2 in parts, and 2 x 19.5 in assembly and distribution.
extends: smartphone
name: costs 200%
product: {new_cost: 262.2, distribution_cost: 26}
operations:
- {name: Disassemble good phone, cost: 3}
- {name: Disassemble poor phone, cost: 3}
- {name: Disassemble working front screen, cost: 1}
- {name: Disassemble non-working front screen, cost: 1}
- {name: Disassemble working dock connector, cost: 1}
- {name: Disassemble non-working dock connector, cost: 1}
- {name: Disassemble working rear panel, cost: 1}
- {name: Disassemble non-working rear panel, cost: 1}
- {name: Recondition digitizer, cost: 1.6}
- {name: Recondition LCD screen, cost: 1}
- {name: Recondition ear speaker, cost: 1}
- {name: Recondition frame, cost: 1}
- {name: Recondition antenna, cost: 1}
- {name: Recondition charger port, cost: 1}
- {name: Recondition loudspeaker, cost: 1}
- {name: Recondition microphone, cost: 1}
- {name: Recondition rear casing, cost: 1}
- {name: Recondition headphone jack, cost: 1}
- {name: Recondition Wi-Fi antenna, cost: 1}
- {name: Recondition vibrator, cost: 1}
- {name: Recondition logic board, cost: 1}
- {name: Recondition camera, cost: 1}
- {name: Recondition battery, cost: 1}
- {name: Assemble front screen, cost: 3}
- {name: Assemble dock connector, cost: 3}
- {name: Assemble rear panel, cost: 3}
- {name: Assemble phone, cost: 4}
