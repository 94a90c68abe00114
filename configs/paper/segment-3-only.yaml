# Kwak and Kim (2016), Table 6: all 10,000 buyers are of one kind.
extends: smartphone
name: segment 3 only
replace: [segments]
segments:
- {name: Segment 3, size: 10000, critical_price: 600, reman_factor: 0.5}
