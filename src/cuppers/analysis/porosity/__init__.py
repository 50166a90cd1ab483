"""The pores of a crystal: how large they are, and where they lead."""
