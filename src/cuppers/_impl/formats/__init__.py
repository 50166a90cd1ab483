"""Files in, filtrations out.

A file goes from bytes (`source`) to its `content`, by the reader that `registry` picks, and from
there to a filtration (`building`). A reader that finds rows or an array leaves their meaning to
`layouts`.
"""
