"""The results of a preview or a run, as the Regulations and Runs pages show them."""
