"""What shape is this noisy cloud? `answer` names it, and `picture` draws it."""
