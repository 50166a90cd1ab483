"""One interactive page about a result. Python chooses what it shows, and `page.js` draws that.

A `story` is what there is to tell. `words` says it, `diagram` lists its bars, `shapes` finds their
loops and surfaces, and `scene` places those on the data. `page` writes the file.
"""
