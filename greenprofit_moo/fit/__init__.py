"""From observed prices and volumes to demand and response, and to the plan of today."""
