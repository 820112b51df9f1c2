"""What anglers catch, and how hard they fish."""
