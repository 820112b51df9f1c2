"""One module or package a page. Each has `page`, or `pages` for several."""
