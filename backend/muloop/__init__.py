"""muloop: a brain-computer interface lab in the browser."""
