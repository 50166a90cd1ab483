"""What is filtered. The public names are in `cuppers`."""
