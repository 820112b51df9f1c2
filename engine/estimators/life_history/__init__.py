"""How fish grow, mature, breed and die."""
