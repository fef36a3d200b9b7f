"""Reading other people's EEG files and writing ours."""
