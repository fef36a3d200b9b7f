"""EEG amplifiers, through BrainFlow."""
