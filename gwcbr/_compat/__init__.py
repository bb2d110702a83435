"""What keeps earlier releases working. Releases 1 and 2 are c88276b and e624921.

aliases   their module paths and names
loading   opens a pickle that was made with another NumPy or SciPy
pickles   the format of today's pickles, and the readers of theirs
retired   what their pickles and programs name in modules that are gone
"""
