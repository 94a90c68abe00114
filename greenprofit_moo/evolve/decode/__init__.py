"""From a genome to a feasible plan."""
