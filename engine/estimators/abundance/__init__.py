"""How many fish are there? Removal, mark-recapture and depletion, for a closed population."""
