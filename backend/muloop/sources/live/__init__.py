"""What amplifiers and LSL streams share: wiring, lost samples, and the watch on the link."""
