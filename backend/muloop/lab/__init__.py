"""The use cases, which join everything below."""
