"""Lab Streaming Layer: EEG in, commands and cues out."""
