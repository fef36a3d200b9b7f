"""One state machine per scene."""
