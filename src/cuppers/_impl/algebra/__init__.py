"""What is computed. The public names are in `cuppers`."""
