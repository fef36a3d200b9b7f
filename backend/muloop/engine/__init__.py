"""Samples in, events out: synchronous, deterministic, and blind to files, sockets and clocks."""
