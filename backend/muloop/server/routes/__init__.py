"""One file of routes for each thing that the API is about."""
