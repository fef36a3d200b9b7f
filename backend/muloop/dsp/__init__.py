"""Causal signal processing with state."""
