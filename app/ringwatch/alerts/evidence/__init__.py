"""Evidence packs: all that is known of an alert or a case, to print, file or hand on."""
