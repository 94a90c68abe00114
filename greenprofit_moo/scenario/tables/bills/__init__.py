"""Bills of materials as other systems export them. `_reading.read_lines` has the steps in order."""
