"""What `evaluate` and `calibrate` print and write."""
