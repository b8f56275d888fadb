"""What every part may use: errors, names, files, optional packages and the progress bar."""
