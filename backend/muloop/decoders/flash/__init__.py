"""Decoders that tell attended flashes from ignored ones, one file each."""
