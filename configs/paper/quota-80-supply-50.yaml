# Kwak and Kim (2016), Table 8: a law demands that 80% of the used phones be taken back.
extends: smartphone
name: quota 80% supply 50%
takeback: {minimum_rate: 0.8}
grades:
- {name: good, available: 1500}
- {name: poor, available: 2500}
