"""Is a signal quasi-periodic? Its time, its spectrum and its sliding windows."""
