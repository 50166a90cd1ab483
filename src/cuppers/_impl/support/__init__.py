"""What every package needs: errors, arguments, memory, progress, files and extras."""
