# Kwak and Kim (2016), Table 6: all 10,000 buyers are of one kind.
extends: smartphone
name: segment 2 only
replace: [segments]
segments:
- {name: Segment 2, size: 10000, critical_price: 800, reman_factor: 0.3}
