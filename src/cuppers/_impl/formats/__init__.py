"""Files in, filtrations out.

A file takes three steps. The reader that `registry` picks parses its `source`. If that gives rows
or an array, `layouts` decides what they hold. The `content` then builds its filtration.
"""
