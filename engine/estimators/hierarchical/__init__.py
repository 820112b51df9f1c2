"""Growth and recruitment across populations, where each population borrows strength from the others."""
