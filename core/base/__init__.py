"""What every part uses: arrays, threads, progress, errors, randomness, text and colours."""
