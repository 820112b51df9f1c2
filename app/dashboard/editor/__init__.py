"""Forms on a study, saved as they are edited. The browser's half is static/js/50-editor.js."""
